// Exodus II, which the helper program reads.
#include "helper_program.h"

#include <convecta/advanced/mesh_reader.h>

namespace convecta::mesh_readers {
namespace {

class ExodusFormat : public MeshReader {
public:
  explicit ExodusFormat(Parameters & /*in*/) {}

  bool recognizes(const MeshFile &file) const override {
    return file.bytes.rfind("CDF", 0) == 0 || file.bytes.rfind("\x89HDF", 0) == 0;
  }

  void read(const MeshFile &file, FileMesh &mesh) const override {
    read_with_helper("exodus", file.path, {}, TemporaryFolder(), mesh);
  }
};

CONVECTA_PLUGIN(ExodusFormat, "exodus", "Exodus II, as Cubit writes it.");

} // namespace
} // namespace convecta::mesh_readers
