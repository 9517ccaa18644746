#include "mesh/element_pieces.h"

#include <bitset>

namespace convecta::internal {
namespace {

/// For each factor, a set of its vertices.
using Span = std::array<unsigned, 3>;
/// For each factor, the barycentric coordinates in it.
using Weights = std::array<std::array<double, 4>, 3>;

VertexSet vertices_in(const ShapeInfo &info, const Span &span) {
  VertexSet set = 0;
  for (unsigned v = 0; v < info.vertices.size(); ++v)
    if ((span[0] >> info.vertices[v][0] & span[1] >> info.vertices[v][1] &
         span[2] >> info.vertices[v][2] & 1) != 0)
      set |= 1U << v;
  return set;
}

std::vector<Corners> make_pieces(const ShapeInfo &info, bool is_split) {
  std::vector<Corners> pieces(is_split ? info.vertices.size() : 1);
  for (unsigned v = 0; v < pieces.size(); ++v) {
    const std::array<unsigned, 3> &own = info.vertices[v];
    std::vector<std::pair<unsigned, unsigned>>
        edges; // The factor, and the vertex that it leads to.
    for (unsigned f = 0; f < 3; ++f)
      for (unsigned other = 0; other < info.factor_sizes[f]; ++other)
        if (other != own[f])
          edges.emplace_back(f, other);
    // Moving a simplex's vertex k to the front takes k swaps.
    if (edges.size() > 1 && (own[0] + own[1] + own[2]) % 2 == 1)
      std::swap(edges[0], edges[1]);
    for (unsigned corner = 0; corner < (1U << edges.size()); ++corner) {
      Span span = {1U << own[0], 1U << own[1], 1U << own[2]};
      for (unsigned d = 0; d < edges.size(); ++d)
        if (const auto [f, other] = edges[d]; (corner >> d & 1) != 0)
          span[f] = (is_split ? span[f] : 0) | 1U << other;
      pieces[v][corner] = vertices_in(info, span);
    }
  }
  return pieces;
}

void add_middle(const ShapeInfo &info, VertexSet set, double share, Weights &weights) {
  for (unsigned v = 0; v < info.vertices.size(); ++v)
    for (unsigned f = 0; (set >> v & 1) != 0 && f < 3; ++f)
      weights[f][info.vertices[v][f]] += share / static_cast<double>(std::bitset<8>(set).count());
}

Weights weights_at(const ShapeInfo &info, const Corners &corners, const Place &reference) {
  Weights weights = {};
  for (unsigned corner = 0; corner < (1U << info.dim); ++corner) {
    double share = 1;
    for (unsigned d = 0; d < info.dim; ++d)
      share *= (corner >> d & 1) != 0 ? reference[d] : 1 - reference[d];
    add_middle(info, corners[corner], share, weights);
  }
  return weights;
}

void add_multiple_of(Place &sum, double factor, const Place &place) {
  for (unsigned d = 0; d < 3; ++d)
    sum[d] += factor * place[d];
}

/// A node that the element lacks is blended from those around it: the mean of the two ends along
/// one factor, and then the same along the next for what that mean misses.
Place node_at(const FileMesh &mesh, const FileMesh::Element &element, const Span &span) {
  const std::vector<VertexSet> &places = node_places(element.shape, mesh.order);
  const std::size_t node =
      std::find(places.begin(), places.end(), vertices_in(info_of(element.shape), span)) -
      places.begin();
  if (node < element.n_nodes)
    return mesh.nodes[mesh.nodes_of(element)[node]];
  Place sum = {};
  for (unsigned choice = 1; choice < 27; ++choice) {
    Span part = span;
    double weight = -1;
    for (unsigned f = 0, rest = choice; f < 3; ++f, rest /= 3) {
      const unsigned low = span[f] & -span[f], high = span[f] - low;
      if (rest % 3 > 0) {
        part[f] = rest % 3 == 1 ? low : high;
        weight *= high == 0 ? 0 : -0.5;
      }
    }
    if (weight != 0)
      add_multiple_of(sum, weight, node_at(mesh, element, part));
  }
  return sum;
}

Place place_at(const FileMesh &mesh, const FileMesh::Element &element, const Weights &weights) {
  const ShapeInfo &info = info_of(element.shape);
  Place sum = {};
  if (element.n_nodes == info.vertices.size()) {
    for (unsigned v = 0; v < element.n_nodes; ++v)
      add_multiple_of(sum,
                      weights[0][info.vertices[v][0]] * weights[1][info.vertices[v][1]] *
                          weights[2][info.vertices[v][2]],
                      mesh.nodes[mesh.nodes_of(element)[v]]);
    return sum;
  }
  std::array<std::vector<std::pair<unsigned, double>>, 3>
      shapes; // The quadratic ones of each factor.
  for (unsigned f = 0; f < 3; ++f)
    for (unsigned a = 0; a < info.factor_sizes[f]; ++a)
      for (unsigned b = a; b < info.factor_sizes[f]; ++b)
        if (const double value =
                weights[f][a] * (a == b ? 2 * weights[f][a] - 1 : 4 * weights[f][b]);
            value != 0)
          shapes[f].emplace_back(1U << a | 1U << b, value);
  for (const auto &[i, u] : shapes[0])
    for (const auto &[j, v] : shapes[1])
      for (const auto &[k, w] : shapes[2])
        add_multiple_of(sum, u * v * w, node_at(mesh, element, {i, j, k}));
  return sum;
}

} // namespace

const std::vector<Corners> &pieces_of(Shape shape, bool is_split) {
  static const auto all = [] {
    std::array<std::array<std::vector<Corners>, 2>, 7> pieces;
    for (unsigned s = 0; s < pieces.size(); ++s)
      pieces[s] = {make_pieces(info_of(static_cast<Shape>(s)), false),
                   make_pieces(info_of(static_cast<Shape>(s)), true)};
    return pieces;
  }();
  return all.at(static_cast<unsigned>(shape))[is_split ? 1 : 0];
}

Place place_in(const FileMesh &mesh, const FileMesh::Element &element, const Corners &corners,
               const Place &reference) {
  return place_at(mesh, element, weights_at(info_of(element.shape), corners, reference));
}

std::array<double, 4> barycentric(unsigned dim, const Corners &corners, const Place &reference) {
  return weights_at(info_of(dim == 2 ? Shape::triangle : Shape::tetrahedron), corners,
                    reference)[0];
}

Place middle_of(const FileMesh &mesh, const FileMesh::Element &element, VertexSet set) {
  Weights weights = {};
  add_middle(info_of(element.shape), set, 1, weights);
  return place_at(mesh, element, weights);
}

void uncollapse(FileMesh &mesh, FileMesh::Element &element) {
  unsigned *n = &mesh.connectivity[element.first];
  const auto become = [&](Shape shape, const std::vector<unsigned> &vertices) {
    std::copy(vertices.begin(), vertices.end(), n);
    element = {element.number, element.first, shape, static_cast<unsigned char>(vertices.size())};
  };
  for (unsigned i = 0; i < 4; ++i) {
    const unsigned j = (i + 1) % 4, k = (i + 2) % 4, l = (i + 3) % 4;
    if (element.shape == Shape::quadrilateral && element.n_nodes == 4 && n[k] == n[l])
      become(Shape::triangle, {n[i], n[j], n[k]});
    if (element.shape == Shape::hexahedron && element.n_nodes == 8 && n[k] == n[l] &&
        n[4 + k] == n[4 + l])
      become(Shape::prism, {n[i], n[j], n[k], n[4 + i], n[4 + j], n[4 + k]});
  }
  if (element.shape == Shape::prism && element.n_nodes == 6 && n[3] == n[4] && n[4] == n[5])
    become(Shape::tetrahedron, {n[0], n[1], n[2], n[3]});
}

} // namespace convecta::internal
