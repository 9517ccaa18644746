// The readers of mesh files. Each fills in a FileMesh that has only its path so far.
#pragma once

#include "mesh_files/file_mesh.h"

namespace convecta::internal {

/// From the content of the file.
void read_abaqus(const std::string &bytes, FileMesh &mesh);
void read_ucd(const std::string &bytes, FileMesh &mesh);
void read_legacy_vtk(const std::string &bytes, FileMesh &mesh);
void read_vtu(const std::string &bytes, FileMesh &mesh);

constexpr std::size_t most_mesh_megabytes = 2000;

} // namespace convecta::internal
