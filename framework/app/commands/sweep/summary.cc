#include "app/commands/sweep/summary.h"

#include "app/report/new_report.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <set>

namespace convecta::internal {
namespace {

constexpr std::size_t most_lines_of_a_sweep = 12;

/// The varied name that has only numbers, and the most different ones.
std::optional<std::size_t> best_abscissa(const Variations &variations) {
  std::optional<std::size_t> best;
  std::size_t most = 1;
  for (std::size_t k = 0; k < variations.names.size(); ++k) {
    std::set<std::optional<double>> values;
    for (const std::vector<std::string> &row : variations.rows)
      values.insert(plain_number(row[k]));
    if (values.count(std::nullopt) == 0 && values.size() > most) {
      most = values.size();
      best = k;
    }
  }
  return best;
}

/// A line for each combination of the other values. Too many of them are mere points. A chain
/// is drawn in its own order, which may turn back.
Plot plot_of_sweep(const std::string &name, const Variations &variations,
                   const std::vector<std::optional<double>> &values, bool is_chained) {
  const std::optional<std::size_t> across = best_abscissa(variations);
  Plot plot = {name, across ? variations.names[*across] : "run"};
  Plot::Line scatter = {"", {}, false};
  for (std::size_t row = 0; row < values.size(); ++row) {
    const std::optional<double> &value = values[row];
    if (!value)
      continue;
    std::vector<std::string> others = variations.assignments(row);
    if (across)
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(*across));
    scatter.points.push_back({across ? plain_number(variations.rows[row][*across]).value_or(0)
                                     : static_cast<double>(row + 1),
                              *value});
    if (plot.lines.size() > most_lines_of_a_sweep)
      continue;
    auto line = std::find_if(plot.lines.begin(), plot.lines.end(),
                             [&](const Plot::Line &one) { return one.name == joined(others); });
    if (line == plot.lines.end())
      line = plot.lines.insert(line, Plot::Line{joined(others)});
    line->points.push_back(scatter.points.back());
  }
  for (Plot::Line &line : plot.lines) {
    if (!is_chained)
      std::sort(line.points.begin(), line.points.end());
    line.is_joined = line.points.size() > 1;
  }
  if (plot.lines.size() > most_lines_of_a_sweep)
    plot.lines = {scatter};
  return plot;
}

std::string sweep_row(std::vector<std::string> cells) {
  for (std::string &cell : cells)
    cell = plain_number(cell) || cell == "-inf" ? cell : csv_text(cell);
  return joined(cells, ",") + "\n";
}

} // namespace

SweepSummary::SweepSummary(const Variations &variations, const std::vector<RunRecord> &records,
                           bool is_chained)
    : variations(variations), records(records), is_chained(is_chained) {
  for (const RunRecord &record : records)
    for (const auto &[name, value] : record.results)
      if (std::count(result_names.begin(), result_names.end(), name) == 0)
        result_names.push_back(name);
}

std::string SweepSummary::result(std::size_t row, const std::string &name) const {
  for (const auto &[own, value] : records[row].results)
    if (own == name)
      return value;
  return "";
}

/// A name that is taken gets a further word.
std::vector<std::string> SweepSummary::columns() const {
  std::set<std::string> taken = {"status", "warnings", "folder", "message"};
  std::vector<std::string> all;
  const auto add = [&](std::string name, const char *word) {
    while (!taken.insert(name).second)
      name += word;
    all.push_back(name);
  };
  for (const std::string &name : variations.names)
    add(name, " (varied)");
  all.emplace_back("status");
  for (const std::string &name : result_names)
    add(name, " (result)");
  all.insert(all.end(), {"warnings", "folder", "message"});
  return all;
}

std::vector<std::string> SweepSummary::cells(std::size_t row) const {
  const RunRecord &record = records[row];
  std::vector<std::string> all = variations.rows[row];
  all.push_back(record.status ? std::to_string(*record.status) : "");
  for (const std::string &name : result_names)
    all.push_back(result(row, name));
  all.insert(all.end(), {record.status ? std::to_string(record.n_warnings) : "",
                         record.folder.filename(), record.message});
  return all;
}

void SweepSummary::write_table(const std::filesystem::path &folder) const {
  write_text_file(folder / "sweep.csv", [&](std::ostream &out) {
    out << sweep_row(columns());
    for (std::size_t row = 0; row < records.size(); ++row)
      out << sweep_row(cells(row));
  });
}

void SweepSummary::write_report(const std::string &title,
                                const std::filesystem::path &folder) const {
  const std::unique_ptr<Report> page = new_report();
  std::vector<Report::Row> rows;
  std::size_t n_good = 0;
  for (std::size_t row = 0; row < records.size(); ++row) {
    const bool is_good = records[row].status == 0 && records[row].n_warnings == 0;
    n_good += is_good ? 1 : 0;
    rows.push_back({cells(row), is_good ? Report::Tone::plain : Report::Tone::bad});
    for (std::size_t k = 0; k < result_names.size(); ++k)
      if (const std::optional<double> value = plain_number(result(row, result_names[k])))
        rows.back().cells[variations.names.size() + 1 + k] = formatted("%.7g", *value);
  }
  page->paragraph(formatted("%zu of %zu runs have ended with status 0 and no warning. Each has a "
                            "report of its own in its folder.",
                            n_good, records.size()),
                  n_good == records.size() ? Report::Tone::good : Report::Tone::bad);
  page->heading("Results");
  for (const std::string &name : result_names) {
    std::vector<std::optional<double>> values(records.size());
    for (std::size_t row = 0; row < records.size(); ++row)
      values[row] = plain_number(result(row, name));
    page->plot(plot_of_sweep(name, variations, values, is_chained));
  }
  page->heading("Runs");
  page->table(columns(), rows);
  page->write(title, folder);
}

} // namespace convecta::internal
