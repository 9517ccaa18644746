// The stress  2 mu(gamma) D  of a generalized Newtonian fluid, with a Jacobian that converges from
// rest.
#pragma once

#include <convecta/setup.h>

namespace convecta {

/// sqrt(2 D : D). It stays above the round-off in the velocity u, so that a power law stays finite.
Real shear_rate(const Point &at, Field<Vector> u, const SymmetricTensor &D);

/// Newton's method follows the tangent of the flow curve tau(gamma), and overshoots wildly where
/// that is flat. Picard's follows the secant through the origin, and crawls. But the stress that a
/// linear step predicts is in equilibrium, and so is good long before the shear rate is. This takes
/// the secant to the point of the curve with that stress, as primal-dual methods do. It becomes the
/// tangent as the iterations converge, and needs nothing from a law but its values.
class ViscousStress {
public:
  ViscousStress(Setup &setup, Field<Vector> u);

  Tensor operator()(const Point &at, const SymmetricTensor &D) const;

  /// The factor on the stress, which a porous medium may set.
  Real share(const Point &at) const { return stress_share.exists(at) ? stress_share(at) : 1; }

private:
  Tensor of_fluid(const Point &at, const SymmetricTensor &D) const;
  Real viscosity_for_step(const Point &at, const SymmetricTensor &D,
                          const dealii::Tensor<2, 3> &predicted) const;
  double secant(const Point &at, double rate, double stress, double tangent, double target) const;

  Field<Vector> u;
  Property<Scalar> mu, gamma, stress_share;
  Prediction prediction;
};

} // namespace convecta
