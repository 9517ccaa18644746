// The vertices, edges and faces of one rank's cells, and where other cells and ranks share them.
#pragma once

#include "mesh/forest.h"

namespace convecta::internal {

/// A cell of a mesh, or of one that is only planned.
struct Leaf {
  CellId id;
  unsigned degree;
};

/// Cells that touch differ by at most one level. So a part can hang only on a part of its cell's
/// parent, and that one does not hang.
class Topology {
public:
  struct Part {
    unsigned entity;
    Orientation orientation;
  };

  /// Collective.
  Topology(const Forest &forest, const std::vector<Leaf> &leaves);

  /// A box is a cell, or the parent of one.
  const Part &part(unsigned box, unsigned number) const {
    return parts[box * n_parts(dim) + number];
  }
  unsigned parent_box(unsigned cell) const { return parents[cell]; }
  unsigned child_number(unsigned cell) const { return child_numbers[cell]; }
  /// The part of the parent on which a cell's part hangs if a coarser cell has it. None if it
  /// cannot.
  std::optional<unsigned> host(unsigned cell, unsigned number) const;

  /// Gives each entity the least value that any rank has for it. Collective.
  void take_least(std::vector<double> &values) const { shared->take_least(values); }
  /// For each cell, the greatest value of the cells that touch it, and itself. Collective.
  std::vector<unsigned> greatest_around(const std::vector<unsigned> &values) const;

  unsigned dim;
  std::vector<Key> keys; ///< For each entity.

private:
  static constexpr unsigned no_parent = -1;

  std::vector<Part> parts;
  std::vector<unsigned> parents, child_numbers;
  std::optional<SharedKeys> shared;
};

} // namespace convecta::internal
