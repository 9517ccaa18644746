// The plugin kind for how fast a fluid slides along a wall. The condition `wall slip` applies it.
#pragma once

#include <convecta/extra_stress.h>
#include <convecta/setup.h>

namespace convecta {

class SlipLaw : public Plugin {
public:
  static constexpr const char *kind = "slip law";
  using Input = Setup;

  /// For the size of the total shear stress on the wall. It must be continuous and may not fall as
  /// the stress rises. It is zero where the fluid sticks.
  virtual Real speed(const Point &at, const Real &stress) const = 0;
};

/// The total stress of a steady shear flow over its rate, that of a polymer included.
class ShearViscosity {
public:
  explicit ShearViscosity(Setup &setup)
      : mu(setup.property("Viscosity")), gamma(setup.property("Shear rate")),
        extras(setup.peers<ExtraStress>()) {}

  Real operator()(const Point &at, const Real &rate) const {
    Real viscosity = mu.given(at, gamma, rate);
    Tensor shear;
    shear[0][1] = rate;
    extras.for_each(at, [&](const ExtraStress &extra) {
      viscosity += extra.developed_stress(at, shear)[0][1] / rate;
    });
    return viscosity;
  }

private:
  Property<Scalar> mu, gamma;
  Peers<ExtraStress> extras;
};

} // namespace convecta
