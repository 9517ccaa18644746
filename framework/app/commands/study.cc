#include "app/commands/study.h"

#include "app/report/convergence_table.h"
#include "app/report/new_report.h"
#include "app/runs/run.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

struct Way {
  const char *name, *strategy;
  bool is_uniform;
};

constexpr std::array<Way, 4> ways = {{{"uniform h", "h", true},
                                      {"uniform p", "p", true},
                                      {"adaptive h", "h", false},
                                      {"adaptive hp", "hp", false}}};

CommandLine command_for(const Way &way, CommandLine command_line, const Case &plain,
                        bool has_own_indicators) {
  command_line.output = plain.output.folder / identifier(way.name);
  std::vector<std::string> &overrides = command_line.overrides;
  overrides.insert(overrides.end(), {std::string("Adaptivity/Strategy=") + way.strategy,
                                     "Resume computation=false"});
  if (way.is_uniform)
    overrides.insert(overrides.end(), {"Adaptivity/Refine fraction=1", "Adaptivity/Tolerance="});
  // The estimate of a goal would count in the time, though no uniform run needs it.
  if (way.is_uniform && !has_own_indicators)
    overrides.emplace_back("Adaptivity/Goal=");
  if (!plain.adaptivity || !std::isfinite(plain.adaptivity->most_unknowns))
    overrides.emplace_back("Adaptivity/Maximum unknowns=50000");
  return command_line;
}

/// Adds a series for each result that is a number. Returns why the run ended early, if it did.
std::string follow(const Way &way, const CommandLine &command_line, std::vector<Series> &all,
                   Log &study_log) {
  Log log(false);
  Case problem(command_line);
  const std::size_t first = all.size();
  const std::unique_ptr<PluginSet> plugins = problem.plugins(problem.stops().back());
  for (const Result &result : plugins->results)
    if (result.requests.table_columns.empty())
      all.push_back({result.name,
                     way.name,
                     result.expected                      ? result.expected
                     : result.at_most && !result.at_least ? std::optional(0.0)
                                                          : std::nullopt,
                     {}});
  if (all.size() == first)
    throw InputError(problem.parameters.origin,
                     "A study needs a number from the section Postprocess.");

  problem.output.observer = [&](const DiscreteProblem &discrete,
                                const std::vector<Finding> &findings) {
    auto series = all.begin() + first;
    auto finding = findings.begin();
    for (const Result &result : discrete.system->plugins->results)
      if (const double value = finding++->value; result.requests.table_columns.empty())
        series++->samples.push_back(
            {static_cast<double>(discrete.discretization->layout().n_global), log.seconds(),
             value});
  };
  std::string failure;
  try {
    run_case(problem, false, log);
  } catch (const RunError &error) {
    failure = error.what();
  }
  for (const Log::Warning &warning : log.warnings)
    study_log.warn(warning.topic, std::string(way.name) + ": " + warning.text);
  return failure;
}

} // namespace

void run_study(const CommandLine &command_line, Log &log) {
  const Case plain(command_line);
  if (plain.time || plain.stops().size() > 1)
    throw InputError(plain.time ? plain.time->origin : plain.solver->continuation->origin,
                     "A study needs a steady case with one state to report.");
  const bool has_own_indicators =
      !read_parameters(command_line).enter("Adaptivity").enter("Indicators").sections.empty();
  std::vector<Series> all;
  std::string failures;
  for (const Way &way : ways) {
    log.line(std::string("Running ") + way.name);
    if (const std::string failure =
            follow(way, command_for(way, command_line, plain, has_own_indicators), all, log);
        !failure.empty())
      failures += std::string(" ") + way.name + ": " + failure;
  }
  const ConvergenceTable table(all, plain.problem_settings.dimension);
  log.line(table.text());
  const std::filesystem::path path = plain.output.folder / "study.csv";
  ranks::on_first([&] {
    write_text_file(path, [&](std::ostream &out) { out << table.csv(); });
    const std::string title =
        "Study of " + std::filesystem::path(*command_line.file).filename().string();
    const std::unique_ptr<Report> page = new_report();
    if (!failures.empty())
      page->paragraph("Not all runs came to their end." + failures, Report::Tone::bad);
    for (const Log::Warning &warning : log.warnings)
      page->paragraph("Warning: " + warning.text, Report::Tone::bad);
    for (const Plot &plot : table.plots())
      page->plot(plot);
    page->listing("The table", table.text(), false);
    page->write(title, plain.output.folder);
  });
  log.line("The table is in " + path.string() + ", and its plots are in report.html beside it.");
  if (!failures.empty())
    throw RunError("Not all runs came to their end." + failures);
}

} // namespace convecta::internal
