// The shapes of the elements in mesh files, and the orders of their nodes.
#pragma once

#include <array>
#include <vector>

namespace convecta {
inline namespace advanced {

enum class Shape : unsigned char {
  point,
  line,
  triangle,
  quadrilateral,
  tetrahedron,
  hexahedron,
  prism,
  pyramid
};

/// All but the pyramid are products of simplices: a prism is a triangle times a line. Vertices run
/// around the bottom and then around the top, as they do in all formats.
struct ShapeInfo {
  const char *name;
  unsigned dim;
  /// For each vertex, the vertex of each factor that it lies at.
  std::vector<std::array<unsigned, 3>> vertices;
  std::array<unsigned, 3> factor_sizes;
};

const ShapeInfo &info_of(Shape shape);

/// Abaqus has that of VTK.
enum class NodeOrder : unsigned char { vtk, gmsh, exodus };

/// A set of an element's vertices, one in each bit. It stands for the vertex, edge, face or
/// interior that they span.
using VertexSet = unsigned char;

/// Where each node of a complete second-order element lies.
const std::vector<VertexSet> &node_places(Shape shape, NodeOrder order);
/// Whether an element with this many nodes is of first order, or of second with or without the
/// nodes in its faces.
bool has_known_nodes(Shape shape, std::size_t n_nodes);

} // namespace advanced
} // namespace convecta
