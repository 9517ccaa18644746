// The update of the fields of Setup::internal_state.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// Gives them the values that they have in another state.
void copy_internal_states(const System &system, const Values &from, Values &x);

/// Adds what the plugins have found for the present time step. Collective.
void advance_internal_states(const System &system, Values &x);

} // namespace convecta::internal
