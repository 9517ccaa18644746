// The fields that follow from the initial values of the others; see FieldOptions::is_prepared.
#pragma once

#include "solvers/level.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// Solves for them in level.x, and returns the level. Collective.
Level &prepare_fields(Level &level, const SolverSettings &settings, Log &log);

} // namespace convecta::internal
