// The plugin kind for formats of mesh files. A reader only lists the file's nodes, elements and
// groups. The kernel orients, repairs and splits the elements, and shares them among the ranks.
#pragma once

#include <convecta/advanced/file_mesh.h>
#include <convecta/parameters.h>
#include <convecta/plugin.h>

#include <set>

namespace convecta {
inline namespace advanced {

constexpr std::size_t most_mesh_megabytes = 2000;

struct MeshFile {
  std::string path;

  /// All of the file. Text that starts with a byte-order mark has been turned into UTF-8.
  std::string bytes;

  /// The case's Constants, for a format that is a script.
  std::vector<std::string> constant_names = {};
  std::function<double(const std::string &name)> constant = {};
};

/// The entry Mesh/Format names the reader, whose own entries then stand beside it. By default the
/// file goes to the first that recognizes it, and the user's readers are asked before the built-in
/// ones. Readers run on the first rank alone.
class MeshReader : public Plugin {
public:
  static constexpr const char *kind = "mesh reader";
  using Input = Parameters;

  virtual bool recognizes(const MeshFile &file) const = 0;

  /// Fills in a mesh that has only its path so far. FileMesh::refuse reports a fault of the file.
  virtual void read(const MeshFile &file, FileMesh &mesh) const = 0;

  /// The constants that the mesh depends on. The solver cannot vary these on a given mesh.
  virtual std::set<std::string> used_constants(const MeshFile & /*file*/) const { return {}; }
};

} // namespace advanced
} // namespace convecta
