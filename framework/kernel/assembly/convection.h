// The kernel's side of an AdvectionScheme.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// The change of x when each Setup::point_state is convected over a step; empty if there are none.
/// Adds what has left the mesh to System::carried_out. Collective.
Values convect_states(System &system, double step, const Values &x);

} // namespace convecta::internal
