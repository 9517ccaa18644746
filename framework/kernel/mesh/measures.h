// The sizes of a mesh and its cells, and the faults that show in them.
#pragma once

#include "mesh/local_mesh.h"

namespace convecta::internal {

/// Fills in the diameter, the sizes of the cells, and which faces lie on the axis. Collective.
void measure(LocalMesh &mesh, const Origin &blamed);

} // namespace convecta::internal
