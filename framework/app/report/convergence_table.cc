#include "app/report/convergence_table.h"

#include "output/csv_file.h"

#include <convecta/advanced/text.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace convecta::internal {
namespace {

/// Aitken's limit of three values, if their differences shrink.
double aitken_limit(double a, double b, double c) {
  if (b == c)
    return c;
  return std::abs(c - b) < std::abs(b - a) ? c - (c - b) * (c - b) / (c - 2 * b + a) : NAN;
}

double best_value(const std::vector<Series> &all, const std::string &result) {
  double best = NAN, least_change = HUGE_VAL;
  for (const Series &series : all) {
    const std::size_t n = series.samples.size();
    if (series.result != result || n < 3)
      continue;
    const auto value = [&](std::size_t back) { return series.samples[n - back].value; };
    if (const double change = std::abs(value(1) - value(2)) + std::abs(value(2) - value(3));
        change < least_change) {
      least_change = change;
      best = value(1);
    }
  }
  return best;
}

std::string shown(const char *format, double value) {
  return std::isfinite(value) ? formatted(format, value) : "";
}

} // namespace

ConvergenceTable::ConvergenceTable(const std::vector<Series> &all, unsigned dim) {
  std::vector<std::string> results;
  for (const Series &series : all) {
    if (std::count(results.begin(), results.end(), series.result) == 0)
      results.push_back(series.result);
    const double exact = series.exact.value_or(best_value(all, series.result));
    const std::vector<Series::Sample> &s = series.samples;
    for (std::size_t i = 0; i < s.size(); ++i) {
      const double error = std::abs(s[i].value - exact);
      rows.push_back({series.result, series.way, s[i], error,
                      i < 1 ? NAN
                            : dim * std::log(rows.back().error / error) /
                                  std::log(s[i].unknowns / s[i - 1].unknowns),
                      i < 2 ? NAN : aitken_limit(s[i - 2].value, s[i - 1].value, s[i].value)});
    }
  }
  std::stable_sort(rows.begin(), rows.end(), [&](const Row &a, const Row &b) {
    return std::find(results.begin(), results.end(), a.result) <
           std::find(results.begin(), results.end(), b.result);
  });
}

std::string ConvergenceTable::text() const {
  std::string lines, last_title;
  for (const Row &row : rows) {
    if (const std::string title = row.result + ", " + row.way;
        std::exchange(last_title, title) != title)
      lines += "\n" + title +
               formatted("\n%10s %9s %20s %10s %7s %20s\n", "unknowns", "seconds", "value", "error",
                         "order", "extrapolated");
    lines += formatted("%10.0f %9.2f %20.12g %10s %7s %20s\n", row.sample.unknowns,
                       row.sample.seconds, row.sample.value, shown("%.2e", row.error).c_str(),
                       shown("%.2f", row.order).c_str(), shown("%.12g", row.extrapolated).c_str());
  }
  return lines;
}

std::vector<Plot> ConvergenceTable::plots() const {
  std::vector<Plot> result;
  for (const Row &row : rows) {
    if (const std::string title = row.result + ", distance from its limit";
        result.empty() || result.back().title != title)
      for (const char *label : {"unknowns", "seconds"})
        result.push_back({title, label, {}, {Plot::Scale::logarithmic, Plot::Scale::logarithmic}});
    for (Plot *plot : {&result.end()[-2], &result.back()}) {
      if (plot->lines.empty() || plot->lines.back().name != row.way)
        plot->lines.push_back({row.way});
      plot->lines.back().points.push_back(
          {plot == &result.back() ? row.sample.seconds : row.sample.unknowns, row.error});
    }
  }
  return result;
}

std::string ConvergenceTable::csv() const {
  std::string lines = CsvFile::header(
      {"result", "refinement", "unknowns", "seconds", "value", "error", "order", "extrapolated"});
  for (const Row &row : rows)
    lines += csv_text(row.result) + "," + row.way + "," +
             csv_line({row.sample.unknowns, row.sample.seconds, row.sample.value, row.error,
                       row.order, row.extrapolated});
  return lines;
}

} // namespace convecta::internal
