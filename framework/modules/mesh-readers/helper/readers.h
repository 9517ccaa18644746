// The readers that need a library which can crash on bad input.
#pragma once

#include <convecta/advanced/file_mesh.h>

namespace convecta::mesh_readers {

/// `kind` is msh2, msh4 or geo. `constants` has a name and a value for each.
FileMesh read_with_gmsh(const std::string &kind, const std::string &path,
                        const std::vector<std::string> &constants);
FileMesh read_exodus(const std::string &path);

} // namespace convecta::mesh_readers
