#include "output/output_folder.h"

#include "runtime/files.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

#include <unistd.h>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> fixed_columns(const OutputSettings &settings) {
  std::vector<std::string> columns = {
      "step",        "time", "cells", "unknowns", "nonlinear_iterations", "linear_iterations",
      "wall_seconds"};
  if (settings.continued_constant)
    columns.push_back(*settings.continued_constant);
  return columns;
}

bool is_table(const Result &result) { return !result.needs.table_columns.empty(); }

std::string file_name(const Result &result) { return identifier(result.name) + ".csv"; }

} // namespace

void OutputFolder::validate(const OutputSettings &settings, const Level &level) {
  const System &system = *level.system;
  const std::vector<std::string> fixed = fixed_columns(settings);
  std::set<std::string> columns(fixed.begin(), fixed.end()), files = {"statistics.csv"};
  for (const Result &result : system.model->results)
    if (is_table(result)
            ? !files.insert(folded(file_name(result))).second || result.name.size() > 200
            : !columns.insert(result.name).second)
      throw InputError(result.needs.origin, std::string("This name is not free for a ") +
                                                (is_table(result) ? "file" : "column") +
                                                " of the output. Choose another.");
  RunningValues running;
  postprocess(system, level.x, system.model->start_time.value_or(0), running);
  VtuSeries::validate(system, level.x);
}

OutputFolder::OutputFolder(const OutputSettings &settings, const Section &parameters,
                           const Model &model, Log &log)
    : settings(settings), log(log), series(settings.folder) {
  const fs::path &folder = settings.folder;
  ranks::on_first([&] {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error || access(folder.c_str(), W_OK) != 0)
      throw InputError(settings.origin, "Cannot write to a folder " + in_quotes(folder) + ".");
    // The user's own input stays as it is.
    if (!fs::equivalent(folder / "parameters.prm", parameters.origin.file, error))
      write_text_file(folder / "parameters.prm", [&](std::ostream &out) { parameters.write(out); });
  });
  log.copy_to(folder / "log.txt");
  series.clear();

  std::vector<std::string> columns = fixed_columns(settings);
  for (const Result &result : model.results)
    if (is_table(result)) {
      std::vector<std::string> own = result.needs.table_columns;
      own.insert(own.begin(), "step");
      tables.try_emplace(result.name, folder / file_name(result), own);
    } else {
      columns.push_back(result.name);
    }
  statistics.emplace(folder / "statistics.csv", columns);
}

std::vector<Finding> OutputFolder::add(const Level &level, const Moment &moment, Effort effort) {
  const System &system = *level.system;
  std::optional<Log::Stopwatch> stopwatch(std::in_place, log, "postprocessing");
  std::vector<Finding> findings = postprocess(system, level.x, moment.time, running);

  stopwatch.emplace(log, "output");
  std::vector<double> row = {1.0 * step,
                             moment.time,
                             static_cast<double>(system.discretization.mesh.n_global_cells),
                             static_cast<double>(system.discretization.layout().n_global),
                             1.0 * effort.nonlinear_iterations,
                             1.0 * effort.linear_iterations,
                             log.seconds()};
  if (settings.continued_constant)
    row.push_back(moment.constant);
  auto finding = findings.begin();
  for (const Result &result : system.model->results) {
    if (is_table(result)) {
      for (std::vector<double> &line : finding->table)
        line.insert(line.begin(), step);
      tables.at(result.name).add_rows(finding->table);
    } else {
      row.push_back(finding->value);
    }
    ++finding;
  }
  statistics->add_rows({row});
  if (settings.with_vtu && moment.with_fields)
    series.add(system, level.x, system.model->start_time ? moment.time : step);
  ++step;
  return findings;
}

} // namespace convecta::internal
