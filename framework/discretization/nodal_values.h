// A field on one cell as its values at Gauss-Lobatto nodes, one component after the other, whatever
// its basis is.
#pragma once

#include "discretization/discretization.h"

namespace convecta::internal {

inline unsigned nodal_degree(const Space &space, unsigned cell) {
  return std::max(space.degrees[cell], 1U);
}

void append_nodal_values(const LocalMesh &mesh, const Space &space, unsigned cell, const Values &x,
                         std::vector<double> &values);

/// A modal field gets the projection in the reference cell.
void write_nodal_values(const LocalMesh &mesh, const Space &space, unsigned cell,
                        const std::vector<double> &values, Values &x);

} // namespace convecta::internal
