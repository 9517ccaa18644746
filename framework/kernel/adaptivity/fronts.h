// The error at the edge of a zone that a regularization makes all but rigid, such as a yield
// surface.
//
// A cell that lies mostly in that zone locks as a whole, at any degree. No residual shows the
// motion that it lacks. That is at most a share of the motion in the cells beside it, which do
// deform, so their work against the adjoint bounds the error.
#pragma once

#include "solvers/discrete_problem.h"

#include <convecta/advanced/indicator.h>

namespace convecta::internal {

/// The factor on the regularization by which its effect is measured.
constexpr double narrower = 0.99;

struct FrontErrors {
  double total = 0;
  PerCell shares; ///< The locked cells have those of their neighbours.
};

/// For a continuous vector, with the adjoint z. Collective.
FrontErrors front_errors(System &system, unsigned field, const Values &x, const Values &z);

} // namespace convecta::internal
