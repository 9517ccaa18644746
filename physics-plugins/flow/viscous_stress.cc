#include "viscous_stress.h"

#include <convecta/advanced/roots.h>

#include <algorithm>

namespace convecta {

Real shear_rate(const Point &at, Field<Vector> u, const SymmetricTensor &D) {
  // A fluid at rest has no scale. Any shear rate serves for the first step, which is Newtonian.
  const std::optional<double> slope = at.typical_slope(u);
  return slope ? sqrt(2 * (D * D) + std::pow(1e-9 * *slope, 2)) : Real(1);
}

ViscousStress::ViscousStress(Setup &setup, Field<Vector> u)
    : u(u), mu(setup.property("Viscosity", "Pa s", "Shear stress per shear rate.", non_negative)),
      gamma(setup.property("Shear rate")), stress_share(setup.property("Viscous stress share")),
      prediction(setup.prediction()) {}

Tensor ViscousStress::operator()(const Point &at, const SymmetricTensor &D) const {
  return stress_share.exists(at) ? stress_share(at) * of_fluid(at, D) : of_fluid(at, D);
}

Tensor ViscousStress::of_fluid(const Point &at, const SymmetricTensor &D) const {
  if (!mu.depends_on(at, gamma))
    return 2 * mu(at) * D;
  const dealii::Tensor<2, 3> *predicted = at.predicted(prediction);
  const SymmetricTensor stress =
      2 *
      (predicted != nullptr ? viscosity_for_step(at, D, *predicted)
                            : mu.given(at, gamma, shear_rate(at, u, D))) *
      D;
  return at.predict(prediction, stress);
}

/// The viscosity, with its derivative along gamma changed to give tau the slope of the secant.
Real ViscousStress::viscosity_for_step(const Point &at, const SymmetricTensor &D,
                                       const dealii::Tensor<2, 3> &predicted) const {
  const Real rate = shear_rate(at, u, D);
  const Real viscosity = mu.given(at, gamma, frozen(rate));
  if (!at.typical_slope(u) || !isfinite(viscosity))
    return viscosity;

  double target = 0;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      target += predicted[i][j] * D[i][j].value() / rate.value();
  const Real varied = mu.given(at, gamma, Real(rate.value(), Real::Lanes{1}));
  const double g = rate.value(), m = viscosity.value();
  const double tangent = m + g * (varied.derivatives()[0] - viscosity.derivatives()[0]);
  return viscosity + (secant(at, g, m * g, tangent, target) - m) / g * (rate - g);
}

/// The slope from (rate, stress) to where the flow curve, continued as an odd function, meets
/// `target`.
double ViscousStress::secant(const Point &at, double rate, double stress, double tangent,
                             double target) const {
  if (std::abs(target - stress) <= 1e-9 * stress)
    return tangent;

  if (target == 0)
    return stress / rate;

  // In logarithms, first outward in growing strides and then between the last two.
  const double size = std::abs(target);
  const auto excess = [&](double x) {
    const double g = rate * std::exp(x);
    return std::log(mu.given(at, gamma, g).value() * g / size);
  };
  roots::Sample near = {0, std::log(stress / size)};
  const double index = std::max(tangent * rate / stress, 0.01);
  double stride = std::clamp(1.001 * (-near.value / index), -10.0, 10.0);
  roots::Sample far = {stride, excess(stride)};
  while (far.value * near.value > 0 && std::abs(far.x) < 30) {
    near = far;
    stride = std::clamp(4 * stride, -10.0, 10.0);
    far = {far.x + stride, excess(far.x + stride)};
  }
  far = roots::narrow(excess, near, far, [](auto a, auto b, auto latest) {
    return std::abs(b.x - a.x) < 1e-3 * std::min(std::abs(latest.x), 1.0);
  });
  const double end = std::copysign(rate * std::exp(far.x), target);
  const double slope = (stress - target * std::exp(far.value)) / (rate - end);
  return slope > 0 && std::isfinite(slope) ? slope : stress / rate;
}

} // namespace convecta
