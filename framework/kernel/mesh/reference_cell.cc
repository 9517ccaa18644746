#include "mesh/reference_cell.h"

#include <deal.II/base/quadrature_lib.h>

#include <numeric>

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

/// A polynomial and its first two derivatives at a point.
using Jet = std::array<double, 3>;

/// f (x - root) / divisor, which is exact at the nodes.
Jet times_linear(const Jet &f, double x, double root, double divisor) {
  return {f[0] * (x - root) / divisor, (f[1] * (x - root) + f[0]) / divisor,
          (f[2] * (x - root) + 2 * f[1]) / divisor};
}

/// The one-dimensional factors of the shape functions at a point, by direction and index.
using Factors = std::array<std::array<Jet, highest_basis_degree + 1>, 3>;

Factors factors_at(unsigned dim, Basis basis, const Place &point) {
  Factors factors;
  factors[2][0] = {1, 0, 0};
  for (unsigned d = 0; d < dim; ++d)
    for (unsigned i = 0; i <= basis.degree; ++i) {
      Jet f = {1, 0, 0};
      if (!basis.is_modal) {
        const std::vector<double> &nodes = lobatto_line(basis.degree).points;
        for (unsigned j = 0; j <= basis.degree; ++j)
          f = j == i ? f : times_linear(f, point[d], nodes[j], nodes[i] - nodes[j]);
      } else if (i > 0) {
        f = times_linear(factors[d][i - 1], point[d], 0.5, i / (4.0 * i - 2));
        for (unsigned k = 0; i > 1 && k < 3; ++k)
          f[k] -= (i - 1.0) / i * factors[d][i - 2][k];
      }
      factors[d][i] = f;
    }
  return factors;
}

/// Fills in the derivative of each shape function of the given orders along x, y and z.
void fill_row(unsigned dim, Basis basis, const Factors &factors, std::array<unsigned, 3> orders,
              double *row) {
  const unsigned p = basis.degree;
  double *next = row;
  for (unsigned k = 0; k <= (dim == 3 ? p : 0); ++k)
    for (unsigned j = 0; j <= p; ++j)
      for (unsigned i = 0; i <= p && (!basis.is_modal || i + j + k <= p); ++i)
        *next++ = factors[0][i][orders[0]] * factors[1][j][orders[1]] * factors[2][k][orders[2]];
  if (basis.is_modal)
    row[0] -= std::accumulate(row + 1, next, 0.0);
}

} // namespace

Line gauss_line(unsigned n_points) { return line_of(dealii::QGauss<1>(n_points)); }

const Line &lobatto_line(unsigned degree) {
  static const std::vector<Line> lines = [] {
    std::vector<Line> all;
    for (unsigned p = 1; p <= highest_basis_degree; ++p)
      all.push_back(line_of(dealii::QGaussLobatto<1>(p + 1)));
    return all;
  }();
  return lines.at(degree - 1);
}

/// Numerator and denominator are the same product at a node, so the value there is exact.
static double lagrange(const std::vector<double> &nodes, unsigned node, double x) {
  double numerator = 1, denominator = 1;
  for (unsigned j = 0; j < nodes.size(); ++j)
    if (j != node) {
      numerator *= x - nodes[j];
      denominator *= nodes[node] - nodes[j];
    }
  return numerator / denominator;
}

double lagrange(unsigned degree, unsigned node, double x) {
  return lagrange(lobatto_line(degree).points, node, x);
}

unsigned n_nodes(unsigned dim, unsigned degree) {
  unsigned count = 1;
  for (unsigned d = 0; d < dim; ++d)
    count *= degree + 1;
  return count;
}

unsigned Basis::size(unsigned dim) const {
  if (!is_modal)
    return n_nodes(dim, degree);
  return (degree + 1) * (degree + 2) / 2 * (dim == 3 ? degree + 3 : 3) / 3;
}

std::vector<unsigned> mode_degrees(unsigned dim, unsigned degree) {
  std::vector<unsigned> degrees;
  for (unsigned i = 0, n = degree + 1; i < n_nodes(dim, degree); ++i)
    if (const unsigned total = i % n + i / n % n + i / n / n; total <= degree)
      degrees.push_back(total);
  return degrees;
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
  std::array<std::array<double, highest_basis_degree + 1>, 3> factors;
  factors[2][0] = 1;
  const std::vector<double> &nodes = lobatto_line(degree).points;
  for (unsigned d = 0; d < dim; ++d)
    for (unsigned i = 0; i <= degree; ++i)
      factors[d][i] = lagrange(nodes, i, point[d]);
  for (unsigned c = 0; c < count; ++c) {
    double sum = 0;
    for (unsigned k = 0; k <= (dim == 3 ? degree : 0); ++k)
      for (unsigned j = 0; j <= degree; ++j) {
        double along_line = 0;
        for (unsigned i = 0; i <= degree; ++i)
          along_line += *nodal++ * factors[0][i];
        sum += along_line * factors[1][j] * factors[2][k];
      }
    values[c] = sum;
  }
}

std::vector<double> Rule::line_table(unsigned degree, unsigned direction, unsigned order) const {
  std::vector<double> table;
  for (const double x : lines[direction].points)
    for (unsigned i = 0; i <= degree; ++i)
      table.push_back(factors_at(1, degree, {x, 0, 0})[0][i][order]);
  return table;
}

std::vector<double> differentiation_matrix(const std::vector<double> &points) {
  const std::size_t n = points.size();
  std::vector<double> products(n, 1), matrix(n * n);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j)
      products[i] *= j == i ? 1 : points[i] - points[j];
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j)
      if (j != i) {
        matrix[i * n + j] = products[i] / (products[j] * (points[i] - points[j]));
        matrix[i * n + i] -= matrix[i * n + j];
      }
  return matrix;
}

const Rule &Rules::gauss_on_edge(unsigned n_points, int face, int other) const {
  std::array<Line, 3> lines;
  lines.fill(gauss_line(n_points));
  lines[other / 2] = {{static_cast<double>(other % 2)}, {1}};
  return edge_rules.try_emplace({static_cast<int>(n_points), face, other}, dim, lines, face)
      .first->second;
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

const ShapeTable &Rule::table(Basis basis) const {
  if (const auto known = tables.find(basis.kind()); known != tables.end())
    return known->second;

  const std::size_t n_shapes = basis.size(dim), n_samples = (dim + 1) * size();
  ShapeTable table{n_shapes, n_samples, PaddedArray(n_samples * padded(n_shapes)),
                   PaddedArray(n_shapes * padded(n_samples))};
  for (std::size_t q = 0; q < size(); ++q) {
    const Factors factors = factors_at(dim, basis, points[q]);
    for (std::size_t part = 0; part <= dim; ++part) {
      const std::size_t sample = part * size() + q;
      double *row = &table.by_sample[sample * padded(n_shapes)];
      fill_row(dim, basis, factors, {part == 1, part == 2, part == 3}, row);
      for (std::size_t shape = 0; shape < n_shapes; ++shape)
        table.by_shape[shape * padded(n_samples) + sample] = row[shape];
    }
  }
  return tables.emplace(basis.kind(), std::move(table)).first->second;
}

const PaddedArray &Rule::second_derivatives(unsigned degree) const {
  PaddedArray &table = second_tables[degree];
  if (!table.empty())
    return table;
  const std::size_t row = padded(n_nodes(dim, degree));
  table.resize(dim * dim * size() * row);
  for (std::size_t q = 0; q < size(); ++q) {
    const Factors factors = factors_at(dim, degree, points[q]);
    for (unsigned pair = 0; pair < dim * dim; ++pair) {
      std::array<unsigned, 3> orders = {};
      ++orders[pair / dim];
      ++orders[pair % dim];
      fill_row(dim, degree, factors, orders, &table[(pair * size() + q) * row]);
    }
  }
  return table;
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
  const Line line = family == gauss_points     ? gauss_line(size)
                    : family == lobatto_points ? lobatto_line(size)
                                               : even_line(size);
  return rules.emplace(key, Rule(dim, {line, line, line}, face)).first->second;
}

} // namespace convecta::internal
