// What a mesh file holds, in words and for ParaView.
#pragma once

#include "mesh/imported_mesh.h"

#include <ostream>

namespace convecta::internal {

std::string describe_mesh(const ImportedMesh &mesh);

/// The cells and the faces of boundaries, as straight ones, with an array of 0 and 1 for each name.
void write_mesh_parts(const ImportedMesh &mesh, std::ostream &out);

} // namespace convecta::internal
