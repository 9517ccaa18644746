// Nedelec's elements of the first kind, on hexahedra of one level and degree p.
//
// A cell holds the components of the field along its own reference directions, as three polynomials
// of degree p whose nodes are all derived. Component a has one degree less along direction a. The
// unknowns are its values at the Gauss points of that direction and the nodes of the other two.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

/// An unknown of a cell.
struct EdgeNode {
  unsigned direction;
  std::array<unsigned, 3> index;
  Place reference;
};

/// In the order of Space::edges.
std::vector<EdgeNode> edge_nodes(unsigned degree);

/// Gives Space::edges their signs. Collective.
NodeNumbers number_edges(const Topology &topology, Space &space);

/// Takes the local indices of those unknowns, and adds the derived nodes to the layout.
void derive_from_edges(const std::vector<unsigned> &unknowns, Space &space, Layout &layout);

} // namespace convecta::internal
