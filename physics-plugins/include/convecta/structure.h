// For a viscosity that follows the structure s of a thixotropic fluid, from 0 to 1. The physics
// model `thixotropy` solves  Ds/Dt = a (1 - s) - b gamma^m s  with the two rates that this defines.
#pragma once

#include <convecta/setup.h>

namespace convecta {

class FluidStructure {
public:
  explicit FluidStructure(Setup &setup) : s(setup.field<Scalar>("structure")) {
    const auto a = setup.coefficient("Build-up", "1/s", "a, the rate of recovery at rest.",
                                     required, non_negative);
    const auto b = setup.coefficient("Breakdown", "s^(m - 1)", "b; for m = 1, the loss per strain.",
                                     required, non_negative);
    const auto m = setup.coefficient("Breakdown index", "", "m.", 1, positive);
    setup.define("Build-up rate", "1/s", "a", a);
    setup.define("Breakdown rate", "1/s", "b gamma^m",
                 [b, m, gamma = setup.property("Shear rate")](const Point &at) {
                   return b(at) * pow(gamma(at), m(at));
                 });
  }

  /// The field may dip below zero at a front that the mesh does not resolve.
  Real operator()(const Point &at) const { return max(at.value(s), 0); }

private:
  Field<Scalar> s;
};

} // namespace convecta
