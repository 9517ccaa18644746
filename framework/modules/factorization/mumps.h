// LU or symmetric indefinite factors from MUMPS, which is given each rank's part of the matrix.
#pragma once

#include "block_graph.h"
#include "factors.h"

namespace convecta::factorization {

/// Symmetric ones are those of the mean of a matrix and its transpose, as L D L'. Collective.
std::unique_ptr<Factors> mumps_factors(const Layout &layout, Precision precision,
                                       bool is_symmetric);

/// The inner blocks of this rank's graph, in the order of approximate minimum fill.
std::vector<int> minimum_fill_order(const BlockGraph &graph);

} // namespace convecta::factorization
