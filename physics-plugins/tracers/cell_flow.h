// The motion of the fluid within one cell over one time step, as polynomials that are cheap to
// evaluate anywhere. Times count from the end of the step, and so are negative.
#pragma once

#include <convecta/advanced/solution_cells.h>

#include <boost/container/small_vector.hpp>

namespace convecta {

using Triple = std::array<double, 3>;

/// Eight polynomials at once, in the coordinates of the unit cube less 1/2.
class Polynomials {
public:
  using Values = Real::Packed;

  Polynomials() = default;

  /// From their values at the points of sample_line(degree).
  Polynomials(unsigned dim, unsigned degree, std::vector<Values> samples);

  static const std::vector<double> &sample_line(unsigned degree);

  Values operator()(const Triple &point) const;

  /// The value, and then the derivative along each coordinate.
  std::array<Values, 4> with_slopes(const Triple &point) const;

  /// The largest coefficient of any of the first three beyond the linear ones.
  double curvature() const;

private:
  unsigned dim = 0, n = 0;
  std::vector<Values> coefficients;
};

class CellFlow {
public:
  /// What the fluid and the mesh do at a point, now and as mean rates over the step.
  struct Sample { // NOLINT(bugprone-exception-escape): Boost's move may allocate.
    Triple place, mesh_velocity, velocity, acceleration;
    boost::container::small_vector<double, 8> quantities;
  };

  CellFlow() = default;
  CellFlow(unsigned dim, unsigned degree, const std::vector<Sample> &samples);

  bool exists() const { return dim > 0; }

  Triple place(const Triple &point, double time) const;

  struct Motion {
    Triple rates;                  ///< Of the coordinates of a particle.
    Triple velocity;               ///< Relative to the mesh.
    std::array<Triple, 3> inverse; ///< The gradient of each coordinate.
  };

  Motion motion(const Triple &point, double time) const;

  /// The cosine between the velocity and the outward normal of a face.
  double outwardness(const Triple &point, double time, unsigned face) const;

  /// Adds a multiple of each quantity.
  void add_quantities(const Triple &point, double factor, double *sums, std::size_t count) const;

  /// The point of a place, if that is no further outside the cell than the slack.
  std::optional<Triple> locate(const Triple &place, double time, double slack) const;

  /// The lower and upper corner of a box that holds the cell throughout a step of this length.
  std::array<Triple, 2> bounds(double step) const;

private:
  std::array<Triple, 3> inverse_at(const Triple &point, double time, Triple &mesh_velocity) const;

  unsigned dim = 0;
  Polynomials shape, flow;
  std::vector<Polynomials> quantities;
  std::optional<std::array<Triple, 3>> fixed_inverse; ///< Of a parallelepiped at rest.
};

} // namespace convecta
