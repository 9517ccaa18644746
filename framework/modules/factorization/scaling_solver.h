// The solution of a sparse system by the factors of its scaled matrix.
#pragma once

#include "factors.h"

namespace convecta::factorization {

/// A symmetric one factorizes the mean of a matrix and its transpose, as L D L'. Collective.
std::unique_ptr<DirectSolver> scaling_solver(const CompressedRows &pattern, Precision precision,
                                             bool is_symmetric);

} // namespace convecta::factorization
