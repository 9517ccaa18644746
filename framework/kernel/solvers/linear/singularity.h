// Whether the factors of a Jacobian solve its equations. Round-off makes a singular matrix look
// regular to a factorization, but no solution can meet a random right side. All is collective.
#pragma once

#include "solvers/linear/linear_backend.h"

#include <convecta/advanced/factorization.h>

namespace convecta::internal {

/// Names the field that the Jacobian leaves open, and the place; empty if it is regular.
std::string find_singularity(const LinearProblem &problem, const SparseMatrix &jacobian,
                             DirectSolver &factors);

/// A quick test that proves nothing if it fails. The factors may be those of an earlier Jacobian.
bool is_shown_regular(const LinearProblem &problem, const SparseMatrix &jacobian,
                      DirectSolver &factors);

/// As find_singularity(), for a Jacobian that has no factors.
std::string describe_singularity(const LinearProblem &problem, const SparseMatrix &jacobian);

/// Whether  J change = -F  holds.
bool solves(const LinearProblem &problem, const SparseMatrix &jacobian, const Values &change);

} // namespace convecta::internal
