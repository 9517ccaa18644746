// Periodic boundaries, whose trees become neighbours.
#pragma once

#include "mesh/labelling.h"
#include "mesh/transform.h"
#include "mesh/triangulation.h"

namespace convecta::internal {

/// Throws unless one of the two boundaries is a shifted copy of the other.
void join_shifted_copies(const Selection &sides, const Triangulation &triangulation,
                         const Transform &transform, const Labelling &boundaries, Forest &forest);

} // namespace convecta::internal
