// Steps of backward Euler toward a steady state. They follow the physics past folds and poor
// guesses, at which Newton's method stalls.
#pragma once

#include "solvers/nonlinear/equation_solver.h"

namespace convecta::internal {

/// `attempt` is for the steady equations, which are tried whenever the steps have become easy. None
/// if no equation has a rate. Collective.
std::optional<Outcome> march_to_steady_state(System &system, EquationSolver &solver,
                                             const Attempt &attempt, Values &x, Log &log);

} // namespace convecta::internal
