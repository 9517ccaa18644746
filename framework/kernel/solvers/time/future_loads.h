// Whether a state that has stopped changing is steady, or only waits for a load.
#pragma once

#include "solvers/time/schedule.h"

namespace convecta::internal {

/// The first later time at which the equations of this state differ from the present ones, by more
/// than a share of all that they change during the run. The system is left as it was. Collective.
std::optional<double> next_change_of_loads(System &system, const Values &x,
                                           const Schedule &schedule, double share);

} // namespace convecta::internal
