// deal.II's distributed triangulation. Behind this interface lies all that depends on its `dim`.
#pragma once

#include "mesh/forest.h"

#include <convecta/advanced/mesh_generator.h>

namespace convecta::internal {

/// A cell as the generator and its manifolds have it, before any Transform.
struct RawCell {
  struct Spot {
    Place centre;
    int id;
    CellId cell = {}; ///< Not for a face.
  };

  Spot self;
  std::array<Spot, 6> faces;    ///< An inner one has the id -1, unless a file has tagged it.
  std::array<bool, 6> is_front; ///< See ImportedMesh::Side.
  std::array<std::optional<Spot>, 6> neighbours;
  std::vector<double> coordinates; ///< Of its nodes, as in CellShape.
};

class Triangulation {
public:
  /// Collective.
  static std::unique_ptr<Triangulation> generate(unsigned dim, const MeshGenerator &generator);
  virtual ~Triangulation() = default;

  virtual std::size_t n_cells() const = 0;
  virtual std::vector<std::array<unsigned, 8>> tree_vertices() const = 0;
  /// See Forest::order.
  virtual KeyOrder tree_order() const = 0;
  virtual std::vector<CellId> own_cells() const = 0;
  /// For each own cell.
  virtual std::vector<unsigned> active_cell_indices() const = 0;

  /// That of the other dimension is null.
  using Pointers =
      std::tuple<const dealii::Triangulation<2, 2> *, const dealii::Triangulation<3, 3> *>;
  virtual Pointers pointers() const = 0;

  /// For a tree's root, an own cell, or an ancestor of one.
  virtual RawCell raw_cell(const CellId &id, unsigned degree) const = 0;

  /// Halves own cells with a step of 1, merges those with -1, and gives all ranks an equal sum of
  /// weights. A cell's weight is that of each cell that it becomes. Collective.
  ///
  /// The steps must leave cells that touch within one level of each other, even if no merge took
  /// place. deal.II 9.4 does not exchange flags between ranks, so whatever it had to add or drop
  /// would depend on their number.
  virtual void change(const std::vector<int> &steps, const std::vector<unsigned> &weights) = 0;
};

} // namespace convecta::internal
