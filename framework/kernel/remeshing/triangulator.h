// Fills the regions within the edges of a new mesh with triangles, through Gmsh.
#pragma once

#include "mesh/remade_mesh.h"

namespace convecta::internal {

/// The regions on the two sides of an edge, seen along it.
struct EdgeSides {
  LabelSet left;
  std::optional<LabelSet> right;
};

/// Adds the triangles and their further nodes. Throws with the cause if that fails. Collective.
void triangulate(RemadeMesh &mesh, const std::vector<EdgeSides> &sides, double diameter);

} // namespace convecta::internal
