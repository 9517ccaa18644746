// The plugin kind for coarse meshes.
#pragma once

#include <convecta/plugin.h>
#include <convecta/setup.h>

#include <map>

namespace dealii {
template <int dim, int spacedim> class Triangulation;
}

namespace convecta {

/// Its parameters stand in the section Mesh. One of the two generate() is called, on all ranks.
/// It makes quadrilaterals or hexahedra, and does not refine them. Material ids become regions.
class MeshGenerator : public Plugin {
public:
  static constexpr const char *kind = "mesh generator";
  using Input = Setup;

  virtual void generate(dealii::Triangulation<2, 2> &triangulation) const = 0;
  virtual void generate(dealii::Triangulation<3, 3> &triangulation) const = 0;

  /// Names for the boundary ids of the mesh.
  virtual std::map<std::string, unsigned> boundary_names() const { return {}; }
};

} // namespace convecta
