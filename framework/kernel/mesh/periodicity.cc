#include "mesh/periodicity.h"

#include <algorithm>

namespace convecta::internal {
namespace {

struct OuterFace {
  unsigned tree, number;
  Place centre;
  /// A lattice of 4 points along each direction, which shows a grading within the face too.
  std::vector<Place> points;

  /// A projection on which the centres of a lattice do not coincide.
  double key() const { return centre[0] + M_SQRT1_2 * centre[1] + M_1_PI * centre[2]; }
};

constexpr unsigned sampled_degree = 3;

std::vector<OuterFace> faces_of(unsigned label, unsigned dim, const BaseGeometry &geometry,
                                const Transform &transform, const Labelling &boundaries) {
  std::vector<OuterFace> faces;
  for (unsigned tree = 0; tree < geometry.n_trees; ++tree) {
    const RawCell root = geometry.cell({tree, 0, {}}, sampled_degree);
    for (unsigned number = 0; number < 2 * dim; ++number) {
      const Place centre = transform(root.faces[number].centre);
      if (root.neighbours[number] ||
          !Selection{false, {label}, {}}.contains(boundaries.labels(centre, root.faces[number].id)))
        continue;
      faces.push_back({tree, number, centre, {}});
      for (const unsigned node : face_nodes(dim, sampled_degree, number))
        faces.back().points.push_back(
            transform(CellShape{dim, sampled_degree, root.coordinates.data()}.node(node)));
    }
  }
  std::sort(faces.begin(), faces.end(),
            [](const OuterFace &a, const OuterFace &b) { return a.key() < b.key(); });
  return faces;
}

/// The face, with the given numbers at the vertices among its points.
Forest::Side side_of(const OuterFace &face, unsigned dim, const std::vector<unsigned> &numbers) {
  Forest::Side side = {face.tree, face.number, {}};
  unsigned corner = 0;
  for (const unsigned vertex : face_vertices(dim, face.number)) {
    side.vertices[vertex] =
        numbers[sampled_degree * (corner % 2 + corner / 2 * (sampled_degree + 1))];
    ++corner;
  }
  return side;
}

bool join_if_copies(const OuterFace &a, const OuterFace &b, const Place &shift, Forest &forest) {
  const double tolerance = 1e-9 * (distance(shift, {}) + distance(a.points[0], a.centre));
  std::vector<unsigned> images, numbers;
  for (const Place &point : a.points) {
    const Place moved = {point[0] + shift[0], point[1] + shift[1], point[2] + shift[2]};
    const auto image = std::find_if(b.points.begin(), b.points.end(), [&](const Place &other) {
      return distance(moved, other) <= tolerance;
    });
    if (image == b.points.end())
      return false;
    numbers.push_back(images.size());
    images.push_back(image - b.points.begin());
  }
  forest.join(side_of(a, forest.dim, images), side_of(b, forest.dim, numbers));
  return true;
}

} // namespace

void join_shifted_copies(const Selection &sides, const BaseGeometry &geometry,
                         const Transform &transform, const Labelling &boundaries, Forest &forest) {
  const auto from = faces_of(sides.labels[0], forest.dim, geometry, transform, boundaries);
  const auto to = faces_of(sides.labels[1], forest.dim, geometry, transform, boundaries);
  bool fits = !from.empty() && from.size() == to.size() && sides.labels[0] != sides.labels[1];
  Place &shift = forest.periods.emplace_back();
  for (unsigned d = 0; fits && d < 3; ++d)
    shift[d] = to[0].centre[d] - from[0].centre[d];
  for (std::size_t i = 0; fits && i < from.size(); ++i)
    fits = join_if_copies(from[i], to[i], shift, forest);
  if (!fits)
    throw InputError(sides.origin, "One of these boundaries must be a shifted copy of the other, "
                                   "with the same cells before the Global refinements.");
}

} // namespace convecta::internal
