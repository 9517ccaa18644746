// Gmsh's meshes, which the helper program reads.
#include "helper_program.h"
#include "words.h"

#include <convecta/advanced/files.h>

namespace convecta::mesh_readers {
namespace {

/// Gmsh takes what it has got of a file that is cut short, or waits for the rest.
void require_closed_sections(const std::string &bytes, const FileMesh &mesh) {
  for (Words in(bytes, mesh); !in.peek().empty();) {
    const std::string_view start = in.peek();
    if (start[0] != '$')
      in.refuse("A section should start here.");
    const std::size_t place = start.data() - bytes.data(),
                      end = bytes.find("$End" + std::string(start.substr(1, 80)), place);
    if (end == std::string::npos)
      mesh.refuse("The file ends inside " + std::string(start.substr(0, 80)) + ".");
    in.bytes(end - place);
    in.rest_of_line();
  }
}

/// Gmsh goes by a file's name, and would run a script of options that lies beside it. So it gets a
/// copy.
void read_msh(const std::string &bytes, FileMesh &mesh) {
  require_closed_sections(bytes, mesh);
  Words in(bytes, mesh);
  in.word("$MeshFormat");
  const double version = in.number("the version");
  const TemporaryFolder folder;
  write_text_file(folder.path / "mesh.msh", [&](std::ostream &out) { out << bytes; });
  read_with_helper(version < 3 ? "msh2" : "msh4", folder.path / "mesh.msh", {}, folder, mesh);

  // Gmsh drops stray nodes without a word. With stand-ins for them, they are counted like any
  // others.
  if (const std::size_t start = bytes.find("$Nodes");
      start != std::string::npos && (version < 3 || in.word("the type") == "0")) {
    Words header(std::string_view(bytes).substr(start), mesh);
    for (unsigned skipped = version < 3 ? 1 : 2; skipped > 0; --skipped)
      header.word("the number of nodes");
    mesh.nodes.resize(std::max(mesh.nodes.size(), header.count("the number of nodes")));
  }
}

class GmshFormat : public MeshReader {
public:
  explicit GmshFormat(Parameters & /*in*/) {}

  bool recognizes(const MeshFile &file) const override { return first_word(file) == "$MeshFormat"; }

  void read(const MeshFile &file, FileMesh &mesh) const override {
    read_msh(file.bytes.substr(recognizes(file) ? first_word(file).data() - file.bytes.data() : 0),
             mesh);
  }
};

CONVECTA_PLUGIN(GmshFormat, "gmsh", "Gmsh's formats 2 and 4, as text or binary.");

} // namespace
} // namespace convecta::mesh_readers
