// The shapes of the faces of DistantNodes, on all ranks.
#pragma once

#include "fe/placement.h"
#include "mesh/face_overlaps.h"

namespace convecta::internal {

/// In the order of DistantNodes::Tie::faces. Collective.
std::vector<FaceMap> gather_face_maps(const Placement &placement, const DistantNodes::Tie &tie);

/// From the number of its nodes.
unsigned degree_of_face(unsigned dim, std::size_t count);

} // namespace convecta::internal
