// Runs the postprocessors, and compares what they give with what is expected.
#pragma once

#include "assembly/system.h"
#include "runtime/log.h"

namespace convecta::internal {

struct Finding {
  double value = 0; ///< With its Scale.
  std::vector<std::vector<double>> table;
};

/// Applies each result's entry Over time. The initial state has no rates, so it does not count.
class RunningValues {
public:
  /// Takes a result's value at a later time than before, and returns what to report.
  double add(const Result &result, double start, double time, double value);

private:
  struct Record {
    double time, value, integral, least, greatest;
  };

  std::map<std::string, Record> records;
};

/// One for each of the model's results. Collective.
std::vector<Finding> postprocess(const System &system, const Values &x, double time,
                                 RunningValues &running);

/// Logs the closing table. True if all checks hold, or none is made.
bool report_results(const Model &model, const std::vector<Finding> &findings, bool with_checks,
                    Log &log);

} // namespace convecta::internal
