// Reads a mesh file of any format, which its content tells.
#pragma once

#include "input/scope.h"
#include "mesh_files/file_mesh.h"

namespace convecta::internal {

/// A .geo script is given the constants of the scope. Collective.
FileMesh read_mesh_file(const std::string &path, const Scope &scope, const Origin &asked_at);

} // namespace convecta::internal
