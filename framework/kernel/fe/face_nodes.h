// The unknowns of a continuous field that lie on a face.
#pragma once

#include "fe/placement.h"

namespace convecta::internal {

struct FaceNode {
  unsigned first_component;
  MappedPoint point;
};

/// The field that moves the mesh sees it unmoved. An unknown at none of the cell's nodes gets the
/// mean weight of those.
std::vector<FaceNode> unknowns_on(const Placement &placement, const Space &space, const Face &face,
                                  CellMap &map);

} // namespace convecta::internal
