// The error in a result, by the dual-weighted residual with all degrees raised by one.
//
// In that richer space, one Jacobian gives the Newton step d from the present solution, and
// the adjoint z of the goal Q. The estimate of the exact goal is Q(u + d) - z . residual(u + d), or
// to first order Q(u) + Q' d. A cell's share in the error is (z - I z) . J d on that cell, where I
// interpolates in the present degree. That is the weighted residual, written as a product of two
// errors, so that no plugin's terms have to be integrated by parts.
//
// A law that is regularized is too far from linear for one step, so there d leads to the solution
// in the richer space. The adjoint also tells how far the goal would move if the regularization
// vanished.
#pragma once

#include "adaptivity/adaptivity_settings.h"
#include "results/results.h"
#include "solvers/discrete_problem.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

struct GoalEstimate {
  double value;
  double error;           ///< The exact value less the present one, as far as the mesh causes that.
  PerCell shares;         ///< Their sizes.
  double front_error = 0; ///< The size of what that leaves out; see fronts.h.
  double regularization_error = 0;
};

/// `plugins` is a second set like the problem's. Collective.
GoalEstimate estimate_goal(const AdaptivitySettings &settings, const SolverSettings &solver,
                           const Mesh &mesh, const DiscreteProblem &discrete,
                           std::unique_ptr<PluginSet> plugins, const Memories &memories);

} // namespace convecta::internal
