// Runs the postprocessors.
#pragma once

#include "assembly/boundary_flux.h"
#include "runtime/log.h"

namespace convecta::internal {

struct Finding {
  double value = 0; ///< With its Scale.
  std::vector<std::vector<double>> table;
};

/// What the results keep from row to row: for their entry Over time, and as Solution::memory.
using Memories = std::map<std::string, std::vector<double>>;

/// One for each of the model's results. Collective.
std::vector<Finding> postprocess(const System &system, const Values &x, double time,
                                 Memories &memories);

/// The warnings of the plugins that are Inspectors, by the path of each. Collective.
std::map<std::string, std::string> inspect(const System &system, const Values &x, double time);

/// The value of one result of a steady case, and its derivative if that is wanted. Collective.
double evaluate_result(const System &system, const Values &x, const std::string &name,
                       const Memories &memories, Sensitivity *sensitivity);

} // namespace convecta::internal
