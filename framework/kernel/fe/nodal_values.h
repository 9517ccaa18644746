// A field on one cell as its values at Gauss-Lobatto nodes, one component after the other, whatever
// its basis is.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

inline unsigned nodal_degree(const Space &space, unsigned cell) {
  return std::max(space.degrees[cell], 1U);
}

void append_nodal_values(const LocalMesh &mesh, const Space &space, unsigned cell, const Values &x,
                         std::vector<double> &values);

/// The reference points at which a field is sampled on a cell: its nodes, and then its extra ones.
std::vector<Place> sample_points(const LocalMesh &mesh, const Space &space, unsigned cell);
/// From the values at those points. A modal field gets the projection in the reference cell.
void write_samples(const LocalMesh &mesh, const Space &space, unsigned cell,
                   const std::vector<double> &values, Values &x);

} // namespace convecta::internal
