// The coarse cells as the roots of trees, and names for all that halving them can give. A name does
// not depend on the ranks, or on the cell from which a vertex, edge or face is seen.
#pragma once

#include "mesh/reference_cell.h"
#include "runtime/directory.h"

#include <optional>

namespace convecta::internal {

/// That of p4est.
constexpr unsigned deepest_level(unsigned dim) { return dim == 2 ? 29 : 18; }

struct CellId {
  unsigned tree, level;
  std::array<unsigned, 3> index; ///< Among the cells of this level, along each direction.

  /// Bit d of a child's number tells its half along direction d.
  CellId child(unsigned number) const;
  unsigned child_number() const;
  CellId ancestor(unsigned its_level) const;
  CellId parent() const { return ancestor(level - 1); }
  Key key() const;
  bool touches_face(const CellId &ancestor, unsigned face) const;
  /// A reference point of this cell in the reference coordinates of another cell of its tree.
  Place seen_from(const CellId &other, const Place &point) const;
};

/// A cell has 3^dim parts: its vertices, edges, faces and interior. Digit d of a part's number in
/// base 3 says whether it lies at the low end of direction d, runs along it, or lies at the high
/// end.
constexpr unsigned part_step(unsigned d) { return d == 0 ? 1 : d == 1 ? 3 : d == 2 ? 9 : 27; }
constexpr unsigned n_parts(unsigned dim) { return part_step(dim); }
constexpr unsigned digit(unsigned part, unsigned d) { return part / part_step(d) % 3; }
constexpr unsigned interior_part(unsigned dim) { return n_parts(dim) / 2; }
constexpr unsigned face_part(unsigned dim, unsigned face) {
  return interior_part(dim) + (face % 2 * 2 - 1) * part_step(face / 2);
}
constexpr unsigned vertex_part(unsigned vertex) {
  return 2 * (vertex & 1) + 6 * (vertex >> 1 & 1) + 18 * (vertex >> 2);
}

/// The number of directions that a part runs along.
constexpr unsigned part_dimension(unsigned part) {
  return (digit(part, 0) & 1) + (digit(part, 1) & 1) + (digit(part, 2) & 1);
}

/// Direction d of one frame is direction axis[d] of another, in which it may run the other way.
struct Orientation {
  std::array<unsigned char, 3> axis = {0, 1, 2};
  std::array<bool, 3> is_reversed = {};

  /// The place of a point of a part's n x n lattice, in the order of the other frame.
  unsigned position(unsigned part, const std::array<unsigned, 3> &index, unsigned n) const;
};

class Forest {
public:
  /// From the numbers of each tree's vertices. Trees are joined where they share a face.
  Forest(unsigned dim, const std::vector<std::array<unsigned, 8>> &vertices);

  /// A face of a tree, and a number for each of the tree's vertices.
  struct Side {
    unsigned tree, face;
    std::array<unsigned, 8> vertices;
  };
  /// Joins two faces so that vertices with equal numbers meet.
  void join(const Side &a, const Side &b);
  bool is_joined(unsigned tree, unsigned face) const { return links[tree][face].has_value(); }

  /// The key of a part, and the way from the cell's frame to one that all cells at the part agree
  /// on.
  std::pair<Key, Orientation> name(const CellId &cell, unsigned part) const;

  unsigned dim;
  std::vector<Place> periods; ///< The shift between the sides of each periodic pair.
  KeyOrder order; ///< The place of each tree on the curve along which the ranks hold the cells.

private:
  struct Link {
    unsigned tree;
    Orientation orientation; ///< The mirror image across the face.
  };

  void link(const Side &from, const Side &to);

  std::vector<std::array<std::optional<Link>, 6>> links;
};

/// The vertices of a face, among those of its cell.
inline std::vector<unsigned> face_vertices(unsigned dim, unsigned face) {
  return face_nodes(dim, 1, face);
}

} // namespace convecta::internal
