// Further steps with one Jacobian (Reddy and Gartling 5.7.2 and C.3): as it is, or with Broyden's
// updates of rank one. Each costs a residual and a solve.
#pragma once

#include "solvers/nonlinear/change_measure.h"

namespace convecta::internal {

/// Goes on from a full Newton step to x, for as long as the steps shrink well. Collective.
void keep_jacobian(const System &system, LinearSolver &linear, const ChangeMeasure &measure,
                   double tolerance, const Values &first_step, Values &x, Log &log);

} // namespace convecta::internal
