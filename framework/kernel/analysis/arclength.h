// Keller's pseudo-arclength continuation, which follows a steady solution around folds.
//
// Lengths along the branch count the constant over its range, and each field over its own, as a
// root mean square. Each step is corrected on the plane normal to the last tangent.
#pragma once

#include "solvers/level.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// The level holds the solution at the start. For that, for each step and for each fold, `report`
/// is called with the value of the constant, while the level holds the state there. Collective.
void follow_branch(const SolverSettings &settings, const ModelFactory &factory, Level &level,
                   const std::function<void(double, Effort)> &report, Log &log);

} // namespace convecta::internal
