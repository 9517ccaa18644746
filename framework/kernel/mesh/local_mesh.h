// One rank's cells as plain arrays, which is all that the rest of the kernel sees of a mesh.
#pragma once

#include "mesh/cell_map.h"
#include "mesh/element_pieces.h"
#include "mesh/topology.h"
#include "mesh/triangulation.h"
#include "plugins/selection.h"

namespace convecta::internal {

struct RemadeMesh;

struct Cell : Leaf {
  unsigned zone;
  unsigned shape_degree;
  std::size_t first_coordinate;
  double size; ///< The side of the square or cube that is as large.
};

/// A face on the boundary, one side of a face between two zones, or the front of an inner face that
/// a file has tagged. That last kind is embedded.
struct Face {
  unsigned cell;
  int number;
  unsigned labels; ///< An index into face_labels.
  std::optional<unsigned> other_zone;
  Place centre;
  bool is_periodic, is_embedded;
  bool is_on_axis = false;
};

struct LocalMesh {
  /// Collective. It has no cells yet.
  LocalMesh(const Triangulation &triangulation, const Forest &forest,
            const std::vector<Leaf> &leaves)
      : dim(forest.dim), rules(dim), triangulation(triangulation), forest(forest),
        topology(forest, leaves) {}

  CellShape shape(unsigned cell) const {
    return {dim, cells[cell].shape_degree, &coordinates[cells[cell].first_coordinate],
            is_axisymmetric};
  }

  /// Whether a face is on the boundary of the flagged zones, seen from within.
  bool bounds(const Face &face, const std::vector<char> &flags) const {
    return flags[cells[face.cell].zone] != 0 && !(face.other_zone && flags[*face.other_zone] != 0);
  }

  bool has_died(unsigned cell) const { return is_dead(zones[cells[cell].zone]); }

  unsigned dim;
  bool is_axisymmetric = false;
  double diameter = 0; ///< Of the box around the whole mesh.
  Rules rules;
  const Triangulation &triangulation;
  const Forest &forest;
  Topology topology;
  std::size_t n_global_cells = 0;
  std::vector<Cell> cells;
  std::vector<Face> faces; ///< In the order of their cells.
  std::vector<double> coordinates;

  /// With native simplices: for each cell, which piece of which it is. Else it is empty.
  std::vector<ElementPiece> simplices;
  bool has_native_simplices = false;

  const RemadeMesh *remade = nullptr; ///< Null for the mesh that the case gave.

  /// The sets of labels that occur on this rank.
  std::vector<LabelSet> zones, face_labels;
};

} // namespace convecta::internal
