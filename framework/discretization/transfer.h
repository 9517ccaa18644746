// Carrying a solution from a mesh to its refinement.
#pragma once

#include "discretization/discretization.h"

namespace convecta::internal {

/// For each cell, what Mesh::refine is to hand to its children.
std::vector<std::vector<double>> pack_cells(const Discretization &discretization, const Values &x);

/// Interpolates. `x` keeps its values where a field did not live on the parent. Collective.
void unpack_cells(const Discretization &discretization, const std::vector<Inheritance> &cells,
                  Values &x);

} // namespace convecta::internal
