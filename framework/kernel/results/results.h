// Runs the postprocessors.
#pragma once

#include "assembly/boundary_flux.h"
#include "runtime/log.h"

#include <convecta/advanced/inspector.h>

namespace convecta::internal {

struct Finding {
  double value = 0; ///< With its Scale.
  std::vector<std::vector<double>> table;
};

/// What the results keep from row to row: for their entry Over time, and as Solution::memory.
using Memories = std::map<std::string, std::vector<double>>;

/// Whether one of those is a Solution::local_memory, and so differs between the ranks.
bool is_local_memory(const std::string &name);

/// One for each of the model's results. Collective.
std::vector<Finding> postprocess(const System &system, const Values &x, double time,
                                 Memories &memories, const Solution::ReportedRow *row = nullptr);

/// Lets the initial state count for each maximum or minimum over time that it settles. It says
/// nothing of rates and of the `open` fields; a steady one has no such list. Collective.
void count_initial_state(System &system, const Values &x, const std::optional<FieldSet> &open,
                         Memories &memories);

/// The next value then stands for all the time since the last, in an integral or mean over time.
/// That is how backward Euler takes it, so an impulse counts in full.
void forget_last_values(Memories &memories);

/// Lets a state within a step count for integrals and means over time. Collective.
void count_substep(const System &system, const Values &x, double time, Memories &memories);

using Inquiry = std::string (Inspector::*)(Solution &, Domain) const;

/// The warnings of the plugins that are Inspectors, by the path of each. Collective.
std::map<std::string, std::string> inspect(const System &system, const Values &x, double time,
                                           Inquiry inquiry = &Inspector::inspect);

/// What those have to say of a failure to get beyond this state, each after a space. Collective.
std::string explain_failure(const System &system, const Values &x, double time);

/// The value of one result of a steady case, and its derivative if that is wanted. Collective.
double evaluate_result(const System &system, const Values &x, const std::string &name,
                       const Memories &memories, Sensitivity *sensitivity);

} // namespace convecta::internal
