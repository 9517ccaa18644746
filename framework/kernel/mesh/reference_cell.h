// Points and shape functions on the unit square or cube. Nodes and points count along x first, and
// face 2 d + s lies at x_d = s.
#pragma once

#include <convecta/advanced/dense.h>

#include <array>
#include <map>

namespace convecta::internal {

using Place = std::array<double, 3>;

/// That of a case. The goal-oriented estimate goes one higher.
constexpr unsigned highest_degree = 8;
constexpr unsigned highest_basis_degree = highest_degree + 1;
constexpr int no_face = -1;

/// Points in [0, 1], with weights.
struct Line {
  std::vector<double> points, weights;
};

Line gauss_line(unsigned n_points);
const Line &lobatto_line(unsigned degree);

/// Entry (i, j) is the slope at point i of the polynomial that is 1 at point j and 0 at the others.
std::vector<double> differentiation_matrix(const std::vector<double> &points);

/// The polynomial that is 1 at one of those points and 0 at the others.
double lagrange(unsigned degree, unsigned node, double x);
unsigned n_nodes(unsigned dim, unsigned degree);

/// Nodal: Lagrange polynomials on Gauss-Lobatto nodes. Modal: the products of Legendre polynomials
/// up to a total degree, but with 1 less all the others in place of the first. Both kinds add up
/// to 1.
struct Basis {
  Basis(unsigned degree, bool is_modal = false) : degree(degree), is_modal(is_modal) {}

  static constexpr unsigned n_kinds = 2 * (highest_basis_degree + 1);
  unsigned kind() const { return 2 * degree + (is_modal ? 1 : 0); }
  unsigned size(unsigned dim) const;

  unsigned degree;
  bool is_modal;
};

/// The total degree of each function of a modal basis.
std::vector<unsigned> mode_degrees(unsigned dim, unsigned degree);

/// The nodes of a face, in the order of the points of Rules::nodes().
std::vector<unsigned> face_nodes(unsigned dim, unsigned degree, unsigned face);

/// The values at one point of `count` polynomials, whose nodal values follow each other.
void interpolate_at(unsigned dim, unsigned degree, const Place &point, const double *nodal,
                    unsigned count, double *values);

/// Shape functions at the points of a rule. Part 0 is the value, and part 1 + d is the derivative
/// along d. A sample is one part at one point, with the index part * n_points + point.
struct ShapeTable {
  std::size_t n_shapes, n_samples;
  PaddedArray by_sample; ///< n_samples rows, each over the shapes.
  PaddedArray by_shape;  ///< n_shapes rows, each over the samples.

  /// Turns `count` rows of nodal values into padded rows of samples.
  void interpolate(const double *nodal, std::size_t count, double *samples) const {
    multiply(samples, padded(n_samples), {nodal, n_shapes, 1}, by_shape.data(), count, n_shapes,
             padded(n_samples));
  }
};

/// The tensor product of one Line for each direction.
class Rule {
public:
  Rule(unsigned dim, std::array<Line, 3> lines, int face = no_face);
  Rule(unsigned dim, const Place &point, int face = no_face);
  /// Points that form no product, and so have no lines.
  Rule(unsigned dim, std::vector<Place> points, std::vector<double> weights, int face)
      : dim(dim), face(face), points(std::move(points)), weights(std::move(weights)) {}

  std::size_t size() const { return points.size(); }
  const ShapeTable &table(Basis basis) const;

  const Line &line(unsigned direction) const { return lines[direction]; }

  /// The one-dimensional factors of a nodal basis, or their first or second derivatives: a row over
  /// the nodes for each point of a line.
  std::vector<double> line_table(unsigned degree, unsigned direction, unsigned order) const;

  /// Those of a nodal basis: a padded row over the shapes for each pair a dim + b and each point.
  const PaddedArray &second_derivatives(unsigned degree) const;

  unsigned dim;
  int face;
  std::vector<Place> points;
  std::vector<double> weights;
  bool is_concentrated = false; ///< Then its points have the weight 1 on any cell.

private:
  std::array<Line, 3> lines;
  mutable std::map<unsigned, ShapeTable> tables;
  mutable std::map<unsigned, PaddedArray> second_tables;
};

/// The standard rules on a cell or on one of its faces, each built once.
class Rules {
public:
  explicit Rules(unsigned dim) : dim(dim) {}

  const Rule &gauss(unsigned n_points, int face = no_face) const;
  /// On the edge that a face shares with another. The weights are those of the face.
  const Rule &gauss_on_edge(unsigned n_points, int face, int other) const;
  const Rule &nodes(unsigned degree, int face = no_face) const;
  const Rule &lattice(unsigned n_intervals, int face = no_face) const;

private:
  enum Family { gauss_points, lobatto_points, even_points };

  const Rule &rule(Family family, unsigned size, int face) const;

  unsigned dim;
  mutable std::map<std::array<int, 3>, Rule> rules, edge_rules;
};

} // namespace convecta::internal
