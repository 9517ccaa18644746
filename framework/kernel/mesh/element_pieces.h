// The quadrilaterals or hexahedra that an element of a file becomes, and their places in it.
//
// A split element gives one piece for each vertex, between that vertex and the middles of its
// edges, faces and interior. The second-order map of an element is then one of degree 2 on each
// piece.
#pragma once

#include "mesh/reference_cell.h"

#include <convecta/advanced/file_mesh.h>

namespace convecta::internal {

/// Each corner of a piece is the middle of a set of the element's vertices. They count along x
/// first.
using Corners = std::array<VertexSet, 8>;

struct ElementPiece {
  unsigned element;
  Corners corners;
};

/// They have the handedness of the element. Only lines, quadrilaterals and hexahedra can stay
/// whole.
const std::vector<Corners> &pieces_of(Shape shape, bool is_split);

/// The place of a reference point of a piece.
Place place_in(const FileMesh &mesh, const FileMesh::Element &element, const Corners &corners,
               const Place &reference);
/// The same for a piece of a simplex, as the weight of each vertex.
std::array<double, 4> barycentric(unsigned dim, const Corners &corners, const Place &reference);

Place middle_of(const FileMesh &mesh, const FileMesh::Element &element, VertexSet set);

/// Makes a quadrilateral or hexahedron with repeated vertices the triangle, prism or tetrahedron
/// that it stands for, if it is of first order and collapsed in the usual way.
void uncollapse(FileMesh &mesh, FileMesh::Element &element);

} // namespace convecta::internal
