#include "mesh/face_overlaps.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// In diameters of the larger face.
constexpr double widest_gap = 0.2;

/// The cosine between the normals of two faces that face each other is below this.
constexpr double facing_cosine = -0.5;

/// An edge that is bent, as the other face sees it, is followed in so many pieces.
constexpr unsigned pieces_of_a_bent_edge = 16;

/// In the reference face: the round-off of a place, and the step of a central difference.
constexpr double least_extent = 1e-11, tangent_step = 1e-4;

double scalar_product(const Place &a, const Place &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

Place between(const Place &a, const Place &b, double share) {
  return {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])};
}

struct Ball {
  explicit Ball(const FaceMap &face) : centre(face.position({0.5, 0.5, 0})) {
    for (const Place &node : face.nodes)
      radius = std::max(radius, distance(node, centre));
  }

  Place centre;
  double radius = 0;
};

/// The rim of a face in the coordinates of another.
std::vector<Place> rim_in(const FaceMap &window, const FaceMap &face) {
  const std::array<Place, 4> corners = {Place{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  const auto seen = [&](unsigned edge, double share) {
    return window.nearest(face.position(between(corners[edge], corners[(edge + 1) % 4], share)));
  };
  std::vector<Place> rim;
  for (unsigned edge = 0; edge < 4; ++edge) {
    const Place start = seen(edge, 0), end = seen(edge, 1), middle = seen(edge, 0.5);
    const double bend =
        (end[0] - start[0]) * (middle[1] - start[1]) - (end[1] - start[1]) * (middle[0] - start[0]);
    const unsigned n_pieces = std::abs(bend) > least_extent ? pieces_of_a_bent_edge : 1;
    for (unsigned k = 0; k < n_pieces; ++k)
      rim.push_back(k == 0 ? start : seen(edge, 1.0 * k / n_pieces));
  }
  return rim;
}

const std::vector<Place> unit_square = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};

/// The part of a polygon within a convex one that runs anticlockwise, by Sutherland and Hodgman's
/// method.
std::vector<Place> clipped(std::vector<Place> polygon, const std::vector<Place> &window) {
  for (std::size_t side = 0; side < window.size(); ++side) {
    const Place &a = window[side], &b = window[(side + 1) % window.size()];
    const auto depth = [&](const Place &p) {
      return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
    };
    std::vector<Place> kept;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const Place &from = polygon[i], &to = polygon[(i + 1) % polygon.size()];
      if (depth(from) >= 0)
        kept.push_back(from);
      if ((depth(from) >= 0) != (depth(to) >= 0))
        kept.push_back(between(from, to, depth(from) / (depth(from) - depth(to))));
    }
    polygon = kept;
  }
  return polygon;
}

using WeightedPoints = std::vector<std::pair<Place, double>>;

/// A fan of triangles, each a collapsed square. Their signs make it right for a hollow polygon too.
WeightedPoints polygon_rule(const std::vector<Place> &polygon, const Line &line) {
  WeightedPoints points;
  double total = 0;
  for (std::size_t k = 2; k < polygon.size(); ++k) {
    const Place &a = polygon[0], &b = polygon[k - 1], &c = polygon[k];
    const double twice = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    total += twice;
    for (std::size_t i = 0; std::abs(twice) > least_extent && i < line.points.size(); ++i)
      for (std::size_t j = 0; j < line.points.size(); ++j)
        points.emplace_back(between(a, between(b, c, line.points[j]), line.points[i]),
                            twice * line.points[i] * line.weights[i] * line.weights[j]);
  }
  for (auto &[point, weight] : points)
    weight *= total < 0 ? -1 : 1;
  return points;
}

/// In the coordinates of the window, which is the larger face.
WeightedPoints common_rule(const FaceMap &window, const FaceMap &face, const Line &line) {
  if (window.dim == 3)
    return polygon_rule(clipped(rim_in(window, face), unit_square), line);
  const double one = std::clamp(window.nearest(face.nodes.front())[0], 0.0, 1.0),
               other = std::clamp(window.nearest(face.nodes.back())[0], 0.0, 1.0);
  WeightedPoints points;
  for (std::size_t i = 0; std::abs(other - one) > least_extent && i < line.points.size(); ++i)
    points.emplace_back(Place{one + line.points[i] * (other - one), 0, 0},
                        std::abs(other - one) * line.weights[i]);
  return points;
}

Place cross(const Place &a, const Place &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Place unit_vector(const Place &a) { return between({}, a, 1 / std::sqrt(scalar_product(a, a))); }

/// The corners of a face in the plane of some axes, anticlockwise in the reference face.
std::vector<Place> corners_in(const FaceMap &face, const Place &origin,
                              const std::array<Place, 2> &axes, double size) {
  const std::size_t last = face.nodes.size() - 1;
  std::vector<Place> corners;
  for (const std::size_t i :
       face.dim == 2 ? std::vector<std::size_t>{0, last}
                     : std::vector<std::size_t>{0, face.degree, last, last - face.degree}) {
    Place &corner = corners.emplace_back();
    for (unsigned a = 0; a < 2; ++a)
      corner[a] = (scalar_product(face.nodes[i], axes[a]) - scalar_product(origin, axes[a])) / size;
  }
  return corners;
}

/// In the coordinates of the window, taken as flat and with straight edges.
WeightedPoints shadow_rule(const std::vector<Place> &window, const std::vector<Place> &other,
                           const Line &line) {
  const unsigned dim = window.size() == 2 ? 2 : 3;
  if (dim == 2)
    return common_rule({2, 1, window, {}}, {2, 1, other, {}}, line);
  const FaceMap flat = {3, 1, {window[0], window[1], window[3], window[2]}, {}};
  WeightedPoints points = polygon_rule(clipped(other, window), line);
  for (auto &[point, weight] : points) {
    point = flat.nearest(point);
    weight /= flat.measure(point);
  }
  return points;
}

} // namespace

std::vector<double> face_shapes(unsigned dim, unsigned degree, const Place &point) {
  std::vector<double> shapes(degree + 1);
  for (unsigned i = 0; i <= degree; ++i)
    shapes[i] = lagrange(degree, i, point[0]);
  if (dim == 2)
    return shapes;
  std::vector<double> products;
  for (unsigned j = 0; j <= degree; ++j) {
    const double factor = lagrange(degree, j, point[1]);
    for (const double shape : shapes)
      products.push_back(factor * shape);
  }
  return products;
}

Place FaceMap::position(const Place &point) const {
  const std::vector<double> shapes = face_shapes(dim, degree, point);
  Place sum = {};
  for (std::size_t i = 0; i < nodes.size(); ++i)
    for (unsigned d = 0; d < dim; ++d)
      sum[d] += shapes[i] * nodes[i][d];
  return sum;
}

std::array<Place, 2> FaceMap::tangents(const Place &point) const {
  std::array<Place, 2> result = {Place{}, Place{0, 0, dim == 2 ? 1.0 : 0}};
  for (unsigned a = 0; a + 1 < dim; ++a) {
    Place before = point, after = point;
    before[a] -= tangent_step;
    after[a] += tangent_step;
    const std::vector<double> low = face_shapes(dim, degree, before),
                              high = face_shapes(dim, degree, after);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      for (unsigned d = 0; d < dim; ++d)
        result[a][d] += (high[i] - low[i]) / (2 * tangent_step) * (nodes[i][d] - nodes[0][d]);
  }
  return result;
}

double FaceMap::measure(const Place &point) const {
  const auto [a, b] = tangents(point);
  return std::sqrt(scalar_product(a, a) * scalar_product(b, b) - std::pow(scalar_product(a, b), 2));
}

Place FaceMap::normal_at(const Place &point) const {
  const auto [a, b] = tangents(point);
  const Place across = unit_vector(cross(a, b));
  return scalar_product(across, normal) > 0 ? across : between({}, across, -1);
}

Place FaceMap::nearest(const Place &place) const { return foot_of(place, nullptr); }

Place FaceMap::in_line_with(const Place &place, const std::array<Place, 2> &axes) const {
  return foot_of(place, &axes);
}

Place FaceMap::foot_of(const Place &place, const std::array<Place, 2> *axes) const {
  constexpr unsigned most_steps = 30;
  constexpr double reach = 1.5; // From the centre. No smaller face that overlaps goes farther.
  Place point = {0.5, dim == 3 ? 0.5 : 0, 0};
  for (unsigned i = 0; i < most_steps; ++i) {
    const Place here = position(point), before = point;
    const Place miss = {place[0] - here[0], place[1] - here[1], place[2] - here[2]};
    const auto [a, b] = tangents(point);
    const Place &u = axes != nullptr ? (*axes)[0] : a, &v = axes != nullptr ? (*axes)[1] : b;
    const double ua = scalar_product(u, a), ub = scalar_product(u, b), va = scalar_product(v, a),
                 vb = scalar_product(v, b), along_u = scalar_product(u, miss),
                 along_v = scalar_product(v, miss);
    point[0] += (vb * along_u - ub * along_v) / (ua * vb - ub * va);
    point[1] += (ua * along_v - va * along_u) / (ua * vb - ub * va);
    for (unsigned d = 0; d < 2; ++d)
      point[d] = std::clamp(point[d], 0.5 - 2 * reach, 0.5 + 2 * reach);
    if (distance(point, before) < least_extent)
      break;
  }
  return point;
}

std::vector<Overlap> find_overlaps(const std::vector<FaceMap> &faces,
                                   const std::vector<unsigned> &sides, unsigned degree) {
  const std::vector<Ball> balls(faces.begin(), faces.end());
  const Line line = gauss_line(faces[0].dim == 2 ? degree + 2 : 2 * degree + 1);
  std::vector<Overlap> overlaps;
  for (unsigned i = 0; i < faces.size(); ++i)
    for (unsigned j = 0; sides[i] == 0 && j < faces.size(); ++j) {
      const double gap = 2 * widest_gap * std::max(balls[i].radius, balls[j].radius);
      if (sides[j] == 0 || scalar_product(faces[i].normal, faces[j].normal) > facing_cosine ||
          distance(balls[i].centre, balls[j].centre) > balls[i].radius + balls[j].radius + gap)
        continue;
      Overlap overlap = {{i, j}, {}};
      const unsigned large = balls[i].radius > (1 + 1e-6) * balls[j].radius ? 0 : 1;
      const FaceMap &window = faces[overlap.faces[large]], &other = faces[overlap.faces[1 - large]];
      for (const auto &[point, weight] : common_rule(window, other, line)) {
        Overlap::Sample sample = {{point, point}, weight * window.measure(point)};
        const Place place = window.position(point);
        sample.points[1 - large] = other.nearest(place);
        if (distance(other.position(sample.points[1 - large]), place) < gap)
          overlap.samples.push_back(sample);
      }
      if (!overlap.samples.empty())
        overlaps.push_back(std::move(overlap));
    }
  return overlaps;
}

std::vector<Overlap::Sample> shadow_on(const FaceMap &face, const FaceMap &other,
                                       const Line &line) {
  const Place centre = {0.5, 0.5, 0}, origin = face.position(centre);
  const auto [a, b] = face.tangents(centre);
  const std::array<Place, 2> axes = {unit_vector(a), unit_vector(cross(cross(a, b), a))};
  const double size = std::sqrt(scalar_product(a, a));
  std::vector<Overlap::Sample> samples;
  for (const auto &[point, weight] : shadow_rule(corners_in(face, origin, axes, size),
                                                 corners_in(other, origin, axes, size), line))
    samples.push_back({{point, other.in_line_with(face.position(point), axes)}, weight});
  return samples;
}

} // namespace convecta::internal
