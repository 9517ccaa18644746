// The nodes of a continuous scalar space on an hp mesh.
//
// Unknowns belong to the vertices, edges, faces and interiors that do not hang. Each of these has
// the least degree of the cells around it. A cell's other nodes are derived from the unknowns, and
// are private to that cell, so there is no constraint on which two ranks could disagree.
#pragma once

#include "mesh/topology.h"

#include <convecta/advanced/layout.h>

namespace convecta::internal {

/// An unknown that lies on a cell's surface, but at none of its nodes.
struct ExtraNode {
  unsigned cell, number;
  Place reference;
};

/// Each rank owns a run of the global numbers.
struct NodeNumbers {
  /// From here on, a number is an index into `derived`.
  static constexpr unsigned first_derived = 1U << 31;

  std::size_t n_owned = 0;
  std::vector<unsigned> numbers; ///< Those of each local cell in turn.
  std::vector<Combination> derived = {};
  std::vector<ExtraNode> extras = {}; ///< In the order of their cells.
  std::vector<unsigned> outside = {}; ///< Those of other cells that FaceNeighbours refer to.
};

/// Visits all numbers of unknowns, and none of derived nodes.
template <class Visit> void for_each_number(NodeNumbers &nodes, const Visit &visit) {
  for (unsigned &number : nodes.numbers)
    if (number < NodeNumbers::first_derived)
      visit(number);
  for (Combination &combination : nodes.derived)
    for (Term &term : combination)
      visit(term.master);
  for (ExtraNode &extra : nodes.extras)
    visit(extra.number);
  for (unsigned &number : nodes.outside)
    visit(number);
}

/// For one degree for each local cell, which is 0 where the space does not live. See FieldOptions
/// for `is_enriched`. Collective.
NodeNumbers number_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                         bool is_enriched);
/// Just NodeNumbers::n_owned.
std::size_t count_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                        bool is_enriched);

} // namespace convecta::internal
