// The folder that explains and reruns a case.
#pragma once

#include "output/csv_file.h"
#include "output/results.h"
#include "output/vtu_series.h"
#include "solvers/steady_solver.h"

namespace convecta::internal {

struct OutputSettings {
  std::filesystem::path folder;
  Origin origin;
  bool with_vtu = true;
  std::optional<std::string> continued_constant;
};

/// All members are collective.
class OutputFolder {
public:
  /// Throws for the bad input that only shows when results are computed. Writes nothing.
  static void validate(const OutputSettings &settings, const System &system, const Values &x);

  /// Replaces the files of an earlier run.
  OutputFolder(const OutputSettings &settings, const Section &parameters, const Model &model,
               Log &log);

  /// Adds a solution and its results. `value` is that of the continued constant.
  std::vector<Finding> add(const System &system, const Values &x, double value, Effort effort);

private:
  OutputSettings settings;
  Log &log;
  VtuSeries series;
  std::optional<CsvFile> statistics;
  std::map<std::string, CsvFile> tables;
  unsigned step = 0;
};

} // namespace convecta::internal
