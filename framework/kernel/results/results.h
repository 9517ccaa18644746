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

/// Lets the initial state count for each maximum or minimum over time that it settles. Unless it
/// `is_steady`, it has no rates, and says nothing of the fields that have none. Collective.
void count_initial_state(System &system, const Values &x, bool is_steady, Memories &memories);

/// After a jump of the loads, an integral over time does not start from the last row's value.
void forget_last_values(Memories &memories);

/// The warnings of the plugins that are Inspectors, by the path of each. Collective.
std::map<std::string, std::string> inspect(const System &system, const Values &x, double time);

/// The value of one result of a steady case, and its derivative if that is wanted. Collective.
double evaluate_result(const System &system, const Values &x, const std::string &name,
                       const Memories &memories, Sensitivity *sensitivity);

} // namespace convecta::internal
