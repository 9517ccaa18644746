// The integral of a coefficient over the values of a field, such as an enthalpy from a capacity.
#pragma once

#include <convecta/point.h>

#include <map>

namespace convecta {
inline namespace advanced {

/// The quadrature is adaptive, to about 1e-10. So as not to miss a narrow peak, it scans each range
/// of values once for each material, in steps of 0.02 % of the value. Keep one for each integrand.
class FieldIntegral {
public:
  explicit FieldIntegral(Field<Scalar> field) : field(field) {}

  /// From a value to the present one. The integrand reads the point, whose field runs between them.
  Real operator()(const Point &at, double from, const std::function<Real()> &integrand) const;

  /// capacity d(field)/dt,  by differences of the integral. `capacity(state)` is that which goes
  /// with one of Point::n_past_states, or with the present if that is negative.
  Real rate(const Point &at, const std::function<Real(int)> &capacity) const;

private:
  std::vector<double> breaks_between(unsigned zone, double low, double high,
                                     const std::function<double(double)> &sample) const;

  Field<Scalar> field;
  mutable double largest_start = 0;
  /// Where the integrand is not smooth, by zone, sign and range.
  mutable std::map<std::array<int, 3>, std::vector<double>> breaks;
};

} // namespace advanced
} // namespace convecta
