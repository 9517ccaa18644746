// LU factors by substructuring: each rank eliminates the unknowns that only it has, and MUMPS
// factorizes what that leaves of those that the ranks share. On one rank nothing is left.
#pragma once

#include "factors.h"

namespace convecta::factorization {

/// Null where the ranks share so much that MUMPS does better with the whole matrix. Collective.
std::unique_ptr<Factors> condensed_factors(const CompressedRows &pattern, Precision precision);

} // namespace convecta::factorization
