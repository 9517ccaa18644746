// The distributed mesh. Behind this interface lies all that depends on deal.II's `dim`.
#pragma once

#include "mesh/local_mesh.h"
#include "plugins/model.h"

namespace convecta::internal {

/// Global numbers for the nodes of one continuous scalar space. Each rank owns a run of them.
struct NodeNumbers {
  std::size_t n_owned = 0;
  std::vector<unsigned> numbers; ///< Those of each local cell in turn.
};

/// What a new cell gets from the cell that it was cut from.
struct Inheritance {
  std::vector<double> data;
  unsigned child; ///< Bit d tells the half along direction d.
};

class Mesh {
public:
  /// Builds the coarse mesh from the section Mesh. `context` has no plugins or labels yet.
  static std::unique_ptr<Mesh> read(Section &section, Model &context);

  virtual ~Mesh() = default;

  virtual LabelNames label_names() const = 0;
  virtual std::size_t n_cells() const = 0;
  virtual LocalMesh snapshot() const = 0;

  /// For one degree for each local cell, which is 0 where the space does not live.
  virtual NodeNumbers number_nodes(const std::vector<unsigned> &degrees) const = 0;

  /// Halves all cells and balances the ranks. Takes data for each local cell, or none at all.
  virtual std::vector<Inheritance> refine(const std::vector<std::vector<double>> &data) = 0;

  /// How often refine() is still to be called to reach the mesh that the user asked for.
  unsigned refinements_to_come = 0;
};

} // namespace convecta::internal
