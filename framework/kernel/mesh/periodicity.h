// Periodic boundaries, whose trees become neighbours.
#pragma once

#include "mesh/base_geometry.h"
#include "mesh/labelling.h"
#include "mesh/transform.h"

namespace convecta::internal {

/// Throws unless one of the two boundaries is a shifted copy of the other.
void join_shifted_copies(const Selection &sides, const BaseGeometry &geometry,
                         const Transform &transform, const Labelling &boundaries, Forest &forest);

} // namespace convecta::internal
