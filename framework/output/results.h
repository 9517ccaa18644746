// Runs the postprocessors, and compares what they give with what is expected.
#pragma once

#include "assembly/system.h"
#include "runtime/log.h"

namespace convecta::internal {

struct Finding {
  double value = 0; ///< With its Scale.
  std::vector<std::vector<double>> table;
};

/// One for each of the model's results. Collective.
std::vector<Finding> postprocess(const System &system, const Values &x);

/// Logs the closing table. True if all checks hold, or none is made.
bool report_results(const Model &model, const std::vector<Finding> &findings, bool with_checks,
                    Log &log);

} // namespace convecta::internal
