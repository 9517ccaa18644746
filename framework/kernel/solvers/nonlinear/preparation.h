// Solves for some of the fields, before all are solved for together.
#pragma once

#include "solvers/discrete_problem.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// Solves for the fields with FieldOptions::is_prepared. Collective.
void prepare_fields(DiscreteProblem &discrete, const SolverSettings &settings, Log &log);

/// A steady equation may not tell where a boundary goes until the other fields are roughly known.
/// So if a multiplier acts on the mesh, this solves for those alone, as far as it can. Collective.
void solve_on_still_mesh(DiscreteProblem &discrete, const SolverSettings &settings, Log &log);

} // namespace convecta::internal
