#include "app/report/run_report.h"

#include "app/report/new_report.h"
#include "version.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <sstream>

namespace convecta::internal {
namespace {

using Rows = std::vector<std::vector<double>>;

/// The first columns of statistics.csv.
enum Statistic { step_column, time_column, cells_column, unknowns_column, first_own_column = 7 };

std::string cell_text(const char *format, const std::optional<double> &value) {
  return value ? formatted(format, *value) : "";
}

Plot::Line line_of(const Rows &rows, std::size_t across, std::size_t up) {
  Plot::Line line;
  for (const std::vector<double> &row : rows)
    line.points.push_back({row[across], row[up]});
  return line;
}

void add_summary(const Rows &rows, const Conclusion &conclusion, const Log &log, Report &page) {
  std::string summary = formatted("Convecta " CONVECTA_VERSION " on %u rank%s, %.3g s",
                                  ranks::count(), ranks::count() == 1 ? "" : "s", log.seconds());
  if (!rows.empty())
    summary += formatted(", %.0f cells, %.0f unknowns", rows.back()[cells_column],
                         rows.back()[unknowns_column]);
  page.paragraph(summary + ".", Report::Tone::plain);
  if (!conclusion.failure.empty())
    page.paragraph("The run failed. " + conclusion.failure, Report::Tone::bad);
  for (const Log::Warning &warning : log.warnings)
    page.paragraph("Warning: " + warning.text, Report::Tone::bad);
  page.heading("Results");
  std::vector<Report::Row> results;
  results.reserve(conclusion.verdicts.size());
  for (const Verdict &verdict : conclusion.verdicts)
    results.push_back({{verdict.name, formatted("%.10g", verdict.value), verdict.text()},
                       verdict.checks.empty() ? Report::Tone::plain
                       : verdict.holds()      ? Report::Tone::good
                                              : Report::Tone::bad});
  page.table({"result", "value", "check"}, results);
}

void add_gallery(const std::string &heading, const Gallery &gallery, Report &page) {
  page.heading(heading);
  if (!gallery.pictures.empty())
    page.paragraph(gallery.view, Report::Tone::plain);
  for (const Picture &picture : gallery.pictures)
    page.picture(picture);
}

/// Against the time, or else the continued constant, or else the unknowns of an adaptive run.
void add_histories(const Case &problem, const PluginSet &plugins, const Rows &rows, Report &page) {
  if (rows.size() < 2)
    return;
  const std::optional<std::string> &constant = problem.output.continued_constant;
  const bool is_continued =
      constant && rows.front()[first_own_column] != rows.back()[first_own_column];
  const bool has_branch = problem.solver->continuation && problem.solver->continuation->method;
  const std::size_t across = problem.time                 ? time_column
                             : is_continued || has_branch ? first_own_column
                                                          : unknowns_column;
  const std::string label = problem.time                ? "time"
                            : across == unknowns_column ? "unknowns"
                                                        : constant.value();
  const Plot::Scale scale = across == unknowns_column ? Plot::Scale::logarithmic
                            : problem.time            ? Plot::Scale::linear
                                                      : Plot::Scale::automatic;
  page.heading(across == unknowns_column ? "Adaptive convergence" : "Histories");
  std::size_t column = first_own_column + (constant ? 1 : 0);
  for (const Result &result : plugins.results) {
    if (!result.requests.table_columns.empty())
      continue;
    Plot::Line line = line_of(rows, across, column++);
    const bool shows_error = result.expected && across == unknowns_column;
    for (std::array<double, 2> &point : line.points)
      point[1] = shows_error ? std::abs(point[1] - *result.expected) : point[1];
    page.plot({result.name + (shows_error ? ", distance from its reference" : ""),
               label,
               {line},
               {scale, shows_error                 ? Plot::Scale::logarithmic
                       : across == unknowns_column ? Plot::Scale::automatic
                                                   : Plot::Scale::linear}});
  }
  if (problem.output.estimate_column) {
    Plot::Line line = line_of(rows, across, column);
    for (std::array<double, 2> &point : line.points)
      point[1] = std::abs(point[1]);
    page.plot({"estimated error", label, {line}, {scale, Plot::Scale::logarithmic}});
  }
  if (problem.time && problem.adaptivity)
    page.plot({"unknowns",
               label,
               {line_of(rows, across, unknowns_column)},
               {scale, Plot::Scale::linear}});
}

/// Each column against the first, for a few steps up to the last.
void add_samples(const Result &result, const Rows &rows, Report &page) {
  std::map<double, Rows> steps;
  for (const std::vector<double> &row : rows)
    steps[row[0]].push_back(row);
  const std::vector<std::string> &columns = result.requests.table_columns;
  for (std::size_t c = 1; c < columns.size(); ++c) {
    if (columns[c] == "x" || columns[c] == "y" || columns[c] == "z")
      continue;
    Plot plot = {result.name + ": " + columns[c],
                 columns[0],
                 {},
                 {Plot::Scale::linear, Plot::Scale::linear}};
    std::size_t left = steps.size();
    for (const auto &[step, own] : steps)
      if (--left % ((steps.size() + 4) / 5) == 0)
        plot.lines.emplace_back(line_of(own, 1, c + 1)).name =
            steps.size() > 1 ? formatted("step %.0f", step) : "";
    page.plot(plot);
  }
}

void add_chapter(const Chapter &chapter, Report &page) {
  add_gallery(chapter.heading, chapter.gallery, page);
  page.table(chapter.columns, chapter.rows);
}

void add_solver(const Log &log, Report &page) {
  page.heading("Solver");
  Plot plot = {"nonlinear iterations",
               "iteration, over all meshes and steps",
               {{"residual"}, {"update"}},
               {Plot::Scale::linear, Plot::Scale::logarithmic}};
  for (std::size_t i = 0; i < log.iterations.size(); ++i)
    for (unsigned k = 0; k < 2; ++k)
      plot.lines[k].points.push_back({static_cast<double>(i + 1), log.iterations[i][k]});
  if (log.iterations.size() > 1)
    page.plot(plot);
  std::vector<Report::Row> rows;
  rows.reserve(log.timings.size());
  for (const auto &[activity, calls, seconds] : log.timings)
    rows.push_back({{activity, std::to_string(calls), formatted("%.3f", seconds),
                     formatted("%.1f %%", 100 * seconds / log.seconds())}});
  page.table({"activity", "calls", "seconds", "share"}, rows);
}

void write_verdicts(const std::filesystem::path &folder, const std::vector<Verdict> &verdicts) {
  write_text_file(folder / "results.csv", [&](std::ostream &out) {
    out << "result,value,expected,error,check\n";
    for (const Verdict &verdict : verdicts)
      out << joined({csv_text(verdict.name), formatted("%.15g", verdict.value),
                     cell_text("%.15g", verdict.expected), cell_text("%.3g", verdict.error),
                     csv_text(verdict.text())},
                    ",")
          << "\n";
  });
}

} // namespace

void write_report(const Case &problem, const PluginSet &plugins, const OutputFolder &folder,
                  const Conclusion &conclusion, const Log &log) {
  const std::string title = std::filesystem::path(problem.parameters.origin.file).filename();
  const std::unique_ptr<Report> page = new_report();
  const Rows rows = folder.statistics();
  add_summary(rows, conclusion, log, *page);
  add_gallery("Fields", conclusion.fields, *page);
  add_histories(problem, plugins, rows, *page);
  page->heading("Samples");
  for (const Result &result : plugins.results)
    if (!result.requests.table_columns.empty())
      add_samples(result, folder.table(result), *page);
  for (const Chapter &chapter : conclusion.chapters)
    add_chapter(chapter, *page);
  add_solver(log, *page);
  page->heading("The case");
  std::ostringstream parameters;
  problem.parameters.write(parameters);
  page->listing("Every value that was used", parameters.str(), false);
  page->write(title, problem.output.folder);
  write_verdicts(problem.output.folder, conclusion.verdicts);
}

} // namespace convecta::internal
