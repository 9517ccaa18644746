// Polynomials of one degree in each direction, given by their nodal values one after the other.
#pragma once

#include "mesh/reference_cell.h"

namespace convecta::internal {

/// Applies a matrix along each direction of the lattices in `values`. Its rows for direction d are
/// matrices[d], each over the `n` points that the lattices have.
std::vector<double> transformed(unsigned dim, std::size_t n, std::vector<double> values,
                                const std::array<std::vector<double>, 3> &matrices);

/// The values at the nodes of another degree, in a box within the reference cell.
std::vector<double> resampled(unsigned dim, unsigned degree, const std::vector<double> &values,
                              unsigned new_degree, const Place &low = {0, 0, 0},
                              const Place &high = {1, 1, 1});

/// Rewrites a cell's coordinates in the lowest degree that keeps its shape, and returns that.
unsigned lower_degree(unsigned dim, unsigned degree, std::vector<double> &coordinates);

} // namespace convecta::internal
