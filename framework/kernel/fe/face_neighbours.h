// What a cell sees of the discontinuous and cut fields of its neighbours, on any rank and of any
// level.
#pragma once

#include "fe/numbering.h"
#include "mesh/face_patches.h"

#include <set>

namespace convecta::internal {

struct Space;

/// One field of a neighbour on a patch.
struct Trace {
  unsigned field;
  std::size_t first_node, n_nodes; ///< In the field's list of outside nodes.
  std::vector<double> shapes;      ///< A row over those nodes for each point of the rule.
};

struct FaceNeighbour {
  const Rule *rule;
  std::vector<Trace> traces;
  unsigned cuts = 0;      ///< The bits of those that it lies on.
  bool has_jumps = false; ///< Whether it has the trace of a discontinuous field.
};

/// The shapes that do not vanish on the face of a rule.
std::vector<unsigned> shapes_on_face(const Rule &rule, Basis basis);

/// The contacts of each cell through the given fields. Adds to their NodeNumbers::outside.
/// Collective.
std::vector<std::vector<FaceNeighbour>> find_contacts(const LocalMesh &mesh, PatchRules &rules,
                                                      const std::vector<Space> &spaces,
                                                      const std::set<unsigned> &fields,
                                                      std::vector<NodeNumbers> &nodes);

} // namespace convecta::internal
