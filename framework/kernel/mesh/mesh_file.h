// Reads a mesh file, by the plugin for its format.
#pragma once

#include "input/reader.h"

#include <convecta/advanced/mesh_reader.h>

namespace convecta::internal {

/// The plugin that the entry Format names, with its own entries read. Null if there is no such
/// entry.
std::unique_ptr<MeshReader> read_format(Reader &reader);

/// With no `format`, the plugins are asked which of them recognizes the file. Collective.
FileMesh read_mesh_file(const std::string &path, const MeshReader *format, const Scope &scope,
                        const Origin &asked_at);

} // namespace convecta::internal
