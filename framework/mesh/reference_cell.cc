#include "mesh/reference_cell.h"

#include <deal.II/base/quadrature_lib.h>

namespace convecta::internal {
namespace {

Line line_of(const dealii::Quadrature<1> &quadrature) {
  Line line{{}, quadrature.get_weights()};
  for (const dealii::Point<1> &point : quadrature.get_points())
    line.points.push_back(point[0]);
  return line;
}

Line even_line(unsigned n_intervals) {
  Line line{{}, std::vector<double>(n_intervals + 1, 1.0 / (n_intervals + 1))};
  for (unsigned i = 0; i <= n_intervals; ++i)
    line.points.push_back(static_cast<double>(i) / n_intervals);
  return line;
}

/// The value and the slope at x of the polynomial that is 1 at node i and 0 at the others.
std::array<double, 2> lagrange(const std::vector<double> &nodes, std::size_t i, double x) {
  double value = 1, slope = 0;
  for (std::size_t j = 0; j < nodes.size(); ++j)
    if (j != i) {
      slope = (slope * (x - nodes[j]) + value) / (nodes[i] - nodes[j]);
      value *= (x - nodes[j]) / (nodes[i] - nodes[j]);
    }
  return {value, slope};
}

/// The one-dimensional factors of all shape functions at a point: [direction][node][derivative].
auto factors_at(unsigned dim, unsigned degree, const Place &point) {
  std::array<std::array<std::array<double, 2>, highest_degree + 1>, 3> factors;
  factors[2][0] = {1, 0};
  for (unsigned d = 0; d < dim; ++d)
    for (unsigned i = 0; i <= degree; ++i)
      factors[d][i] = lagrange(lobatto_line(degree).points, i, point[d]);
  return factors;
}

} // namespace

const Line &lobatto_line(unsigned degree) {
  static const std::vector<Line> lines = [] {
    std::vector<Line> all;
    for (unsigned p = 1; p <= highest_degree; ++p)
      all.push_back(line_of(dealii::QGaussLobatto<1>(p + 1)));
    return all;
  }();
  return lines.at(degree - 1);
}

unsigned n_nodes(unsigned dim, unsigned degree) {
  unsigned count = 1;
  for (unsigned d = 0; d < dim; ++d)
    count *= degree + 1;
  return count;
}

std::vector<unsigned> face_nodes(unsigned dim, unsigned degree, unsigned face) {
  const unsigned step = n_nodes(face / 2, degree);
  std::vector<unsigned> nodes;
  for (unsigned i = 0; i < n_nodes(dim, degree); ++i)
    if (i / step % (degree + 1) == face % 2 * degree)
      nodes.push_back(i);
  return nodes;
}

void interpolate_at(unsigned dim, unsigned degree, const Place &point, const double *nodal,
                    unsigned count, double *values) {
  const auto factors = factors_at(dim, degree, point);
  for (unsigned c = 0; c < count; ++c) {
    values[c] = 0;
    for (unsigned k = 0; k <= (dim == 3 ? degree : 0); ++k)
      for (unsigned j = 0; j <= degree; ++j)
        for (unsigned i = 0; i <= degree; ++i)
          values[c] += *nodal++ * factors[0][i][0] * factors[1][j][0] * factors[2][k][0];
  }
}

Rule::Rule(unsigned dim, std::array<Line, 3> all_lines, int face)
    : dim(dim), face(face), lines(std::move(all_lines)) {
  if (dim == 2)
    lines[2] = {{0}, {1}};
  if (face != no_face)
    lines[face / 2] = {{static_cast<double>(face % 2)}, {1}};
  for (std::size_t k = 0; k < lines[2].points.size(); ++k)
    for (std::size_t j = 0; j < lines[1].points.size(); ++j)
      for (std::size_t i = 0; i < lines[0].points.size(); ++i) {
        points.push_back({lines[0].points[i], lines[1].points[j], lines[2].points[k]});
        weights.push_back(lines[0].weights[i] * lines[1].weights[j] * lines[2].weights[k]);
      }
}

Rule::Rule(unsigned dim, const Place &point, int face)
    : Rule(dim, {Line{{point[0]}, {1}}, Line{{point[1]}, {1}}, Line{{point[2]}, {1}}}, face) {}

const ShapeTable &Rule::table(unsigned degree) const {
  if (const auto known = tables.find(degree); known != tables.end())
    return known->second;

  const std::size_t n = degree + 1, n_shapes = n_nodes(dim, degree);
  const std::size_t n_samples = (dim + 1) * size();
  ShapeTable table{n_shapes, n_samples, PaddedArray(n_samples * padded(n_shapes)),
                   PaddedArray(n_shapes * padded(n_samples))};
  for (std::size_t q = 0; q < size(); ++q) {
    const auto factors = factors_at(dim, degree, points[q]);
    for (std::size_t part = 0; part <= dim; ++part) {
      const std::size_t sample = part * size() + q;
      for (std::size_t k = 0, shape = 0; shape < n_shapes; ++k)
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < n; ++i, ++shape)
            table.by_sample[sample * padded(n_shapes) + shape] =
                table.by_shape[shape * padded(n_samples) + sample] =
                    factors[0][i][part == 1] * factors[1][j][part == 2] * factors[2][k][part == 3];
    }
  }
  return tables.emplace(degree, std::move(table)).first->second;
}

const Rule &Rules::gauss(unsigned n_points, int face) const {
  return rule(gauss_points, n_points, face);
}

const Rule &Rules::nodes(unsigned degree, int face) const {
  return rule(lobatto_points, degree, face);
}

const Rule &Rules::lattice(unsigned n_intervals, int face) const {
  return rule(even_points, n_intervals, face);
}

const Rule &Rules::rule(Family family, unsigned size, int face) const {
  const std::array<int, 3> key = {family, static_cast<int>(size), face};
  if (const auto known = rules.find(key); known != rules.end())
    return known->second;
  const Line line = family == gauss_points     ? line_of(dealii::QGauss<1>(size))
                    : family == lobatto_points ? lobatto_line(size)
                                               : even_line(size);
  return rules.emplace(key, Rule(dim, {line, line, line}, face)).first->second;
}

} // namespace convecta::internal
