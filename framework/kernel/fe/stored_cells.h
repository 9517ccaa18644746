// A solution on another mesh, which can be asked for its values at any place.
#pragma once

#include "fe/placement.h"
#include "fe/transfer.h"

namespace convecta::internal {

/// Gives each record the shape of its cell as it is placed, or takes the shapes away.
void add_shapes(PackedCells &packed, const Placement &placement);
void remove_shapes(PackedCells &packed, unsigned dim);

/// The records of all ranks, for each of them. Collective.
std::vector<Record> all_records(const std::vector<Record> &own);

class StoredCells {
public:
  /// It needs the whole mesh, with its shapes.
  StoredCells(unsigned dim, PackedCells packed);
  ~StoredCells();

  struct Location {
    std::size_t cell;
    Place reference;
  };

  using Test = std::function<bool(std::size_t cell)>;

  /// In the nearest cell that passes the test. Two meshes of a curved wall differ a little, so a
  /// place may lie outside by a small share of the cell. With `reaches_far`, by any distance.
  std::optional<Location> locate(const Place &place, const Test &accepts,
                                 bool reaches_far = false) const;

  /// They count by state, and within that by field. Degree 0 means that the field is not there.
  const CellShape &polynomial(std::size_t cell, std::size_t index) const {
    return polynomials[cell][index + 1];
  }
  std::size_t n_states() const { return (polynomials[0].size() - 1) / packed.field_names.size(); }

  /// Writes one value for each component.
  void evaluate(const Location &location, std::size_t index, double *values) const;

  /// What a new cell takes, and from where.
  struct Choice {
    std::function<bool(unsigned cell, std::size_t field)> wants;
    std::function<bool(unsigned cell, std::size_t source)> accepts;
    bool reaches_far;
  };

  /// The same fields and states as records of other cells, for unpack_cells(). Where a cell lies
  /// outside a field, it does not get that.
  PackedCells resampled_on(const Placement &placement, const Choice &choice) const;

  const unsigned dim;
  const PackedCells packed;

private:
  struct Tree;

  /// The reference point, and the distance from the cell over its size.
  std::pair<Place, double> approach(std::size_t cell, const Place &place) const;
  std::vector<Location> locate_nodes(const Placement &placement, unsigned cell, std::size_t field,
                                     const Choice &choice) const;

  std::vector<std::vector<CellShape>>
      polynomials; ///< For each cell: its shape, and then its fields.
  std::unique_ptr<Tree> tree;
};

} // namespace convecta::internal
