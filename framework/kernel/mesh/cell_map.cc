#include "mesh/cell_map.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

template <unsigned dim>
void map_points(const double *samples, const Rule &rule, std::vector<MappedPoint> &points) {
  const std::size_t n = rule.size(), step = padded((dim + 1) * n);
  for (std::size_t q = 0; q < n; ++q) {
    MappedPoint &point = points[q];
    std::array<Place, 3> j = {Place{1, 0, 0}, Place{0, 1, 0}, Place{0, 0, 1}};
    for (unsigned i = 0; i < dim; ++i) {
      point.position[i] = samples[i * step + q];
      for (unsigned a = 0; a < dim; ++a)
        j[i][a] = samples[i * step + (1 + a) * n + q];
    }
    const auto cofactor = [&](unsigned i, unsigned a) {
      return j[(i + 1) % 3][(a + 1) % 3] * j[(i + 2) % 3][(a + 2) % 3] -
             j[(i + 1) % 3][(a + 2) % 3] * j[(i + 2) % 3][(a + 1) % 3];
    };
    point.determinant =
        j[0][0] * cofactor(0, 0) + j[0][1] * cofactor(0, 1) + j[0][2] * cofactor(0, 2);
    const double reciprocal = 1 / point.determinant;
    for (unsigned i = 0; i < dim; ++i)
      for (unsigned a = 0; a < dim; ++a)
        point.inverse[a][i] = cofactor(i, a) * reciprocal;
    point.plain_weight = rule.weights[q] * point.determinant;
    point.normal = {};
    if (rule.face == no_face)
      continue;

    for (unsigned i = 0; i < dim; ++i)
      point.normal[i] = cofactor(i, rule.face / 2);
    const double area = distance(point.normal, {});
    point.plain_weight = rule.weights[q] * area;
    for (double &component : point.normal)
      component /= rule.face % 2 == 1 ? area : -area;
  }
}

/// Whether a place is near enough to the cell's nodes that the cell may hold it.
bool is_near(const CellShape &shape, const Place &place) {
  const std::size_t n = n_nodes(shape.dim, shape.degree);
  for (unsigned d = 0; d < shape.dim; ++d) {
    const auto [low, high] =
        std::minmax_element(shape.coordinates + d * n, shape.coordinates + (d + 1) * n);
    if (std::abs(place[d] - (*low + *high) / 2) > 0.75 * (*high - *low))
      return false;
  }
  return true;
}

} // namespace

Place CellShape::node(unsigned i) const {
  Place place = {};
  for (unsigned d = 0; d < dim; ++d)
    place[d] = coordinates[d * n_nodes(dim, degree) + i];
  return place;
}

const std::vector<MappedPoint> &CellMap::map(const CellShape &shape, const Rule &rule) {
  const ShapeTable &table = rule.table(shape.degree);
  samples.resize(shape.dim * padded(table.n_samples));
  table.interpolate(shape.coordinates, shape.dim, samples.data());
  points.resize(rule.size());
  (shape.dim == 2 ? map_points<2> : map_points<3>)(samples.data(), rule, points);
  for (MappedPoint &point : points)
    point.weight = point.plain_weight * (shape.is_axisymmetric ? 2 * M_PI * point.position[0] : 1);
  return points;
}

std::optional<Place> CellMap::locate(const CellShape &shape, const Place &place) {
  // A point of a curved wall lies off the polynomial that stands for the wall.
  const double slack = 1e-3;
  if (!is_near(shape, place))
    return std::nullopt;
  Place guess = {0.5, 0.5, 0.5};
  for (unsigned iteration = 0; iteration < 30; ++iteration) {
    const MappedPoint &point = map(shape, Rule(shape.dim, guess))[0];
    double change = 0;
    for (unsigned a = 0; a < shape.dim; ++a) {
      double step = 0;
      for (unsigned i = 0; i < shape.dim; ++i)
        step += point.inverse[a][i] * (place[i] - point.position[i]);
      guess[a] = std::clamp(guess[a] + step, -slack, 1 + slack);
      change += std::abs(step);
    }
    if (change < 1e-8)
      return guess;
  }
  return std::nullopt;
}

double distance(const Place &a, const Place &b) {
  const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
  return std::sqrt(x * x + y * y + z * z);
}

std::string describe(const Place &place, unsigned dim) {
  return dim == 2 ? formatted("(%g, %g)", place[0], place[1])
                  : formatted("(%g, %g, %g)", place[0], place[1], place[2]);
}

} // namespace convecta::internal
