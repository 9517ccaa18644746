// The entry Keep bounds. Where a solution leaves its bounds, those cells get diffusion, and more of
// it until the solution stays within. The diffusion is a flux, so all is still conserved. It is
// fixed during each solve, so Newton's method sees no switch. All other cells keep their full
// order.
#pragma once

#include "solvers/nonlinear/equation_solver.h"
#include "solvers/nonlinear/implied_bounds.h"

namespace convecta::internal {

struct Limiting {
  std::vector<Excess> excess; ///< What is left, for each watched field.
  unsigned iterations = 0;
};

/// x solves the equations with no added diffusion, and then those with it. Collective.
Limiting keep_bounds(System &system, EquationSolver &solver, Attempt attempt, ImpliedBounds &bounds,
                     Values &x, Log &log);

/// A bounded polynomial cannot hold a layer that is thinner than its cell, so there the added
/// diffusion decides the flux. This warns if that has changed a steady solution much. Collective.
void warn_of_smearing(const System &system, const Values &unlimited, const Values &x, Log &log);

} // namespace convecta::internal
