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
  static void validate(const OutputSettings &settings, const Level &level);

  /// Replaces the files of an earlier run.
  OutputFolder(const OutputSettings &settings, const Section &parameters, const Model &model,
               Log &log);

  /// What a row says besides the results.
  struct Moment {
    double time;
    double constant; ///< The continued one.
    bool with_fields;
  };

  std::vector<Finding> add(const Level &level, const Moment &moment, Effort effort);

private:
  OutputSettings settings;
  Log &log;
  VtuSeries series;
  std::optional<CsvFile> statistics;
  std::map<std::string, CsvFile> tables;
  RunningValues running;
  unsigned step = 0;
};

} // namespace convecta::internal
