// The unknowns of a continuous field that lie on a face.
#pragma once

#include "discretization/discretization.h"

namespace convecta::internal {

struct FaceNode {
  unsigned first_component;
  MappedPoint point;
};

/// An unknown at none of the cell's nodes gets the mean weight of those.
std::vector<FaceNode> unknowns_on(const Discretization &discretization, const Space &space,
                                  const Face &face, CellMap &map);

} // namespace convecta::internal
