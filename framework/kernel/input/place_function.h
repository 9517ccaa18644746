// A function of place that expressions can call, such as a field of another run.
#pragma once

#include <convecta/real.h>

#include <array>

namespace convecta::internal {

class PlaceFunction {
public:
  PlaceFunction(unsigned dim, double size) : dim(dim), size(size) {}
  virtual ~PlaceFunction() = default;

  virtual double value(const std::array<double, 3> &place) const = 0;

  double operator()(double x, double y, double z) const { return value({x, y, dim == 3 ? z : 0}); }

  /// Its slopes are central differences, and are found only where the place has derivatives.
  Real operator()(const Real &x, const Real &y, const Real &z) const {
    const std::array<Real, 3> arguments = {x, y, z};
    const std::array<double, 3> place = {x.value(), y.value(), dim == 3 ? z.value() : 0};
    const double step = 1e-7 * size;
    Real result = value(place);
    for (unsigned d = 0; d < dim; ++d) {
      bool varies = false;
      for (unsigned lane = 0; lane < Real::n_lanes; ++lane)
        varies |= arguments[d].derivatives()[lane] != 0;
      if (!varies)
        continue;
      std::array<double, 3> before = place, after = place;
      before[d] -= step;
      after[d] += step;
      result += chain(arguments[d], 0, (value(after) - value(before)) / (2 * step));
    }
    return result;
  }

  const unsigned dim;
  const double size; ///< About that of its domain.
};

} // namespace convecta::internal
