// Drucker and Prager's yield surface, which a pressure widens:  von Mises stress + slope * mean
// stress. The solid finds the direction of the flow, returns the stress to the surface, and has the
// tangent.
#include <convecta/flow_rule.h>

using namespace convecta;

class MyPlasticity : public YieldLaw {
public:
  explicit MyPlasticity(Setup &setup)
      : cohesion(setup.coefficient("Cohesion", "Pa", "The yield stress at no mean stress.")),
        slope(setup.number("Slope", "", "Its gain per pressure.", 0, between(0, 1))),
        hardening(setup.number("Hardening", "Pa", "Its gain per plastic strain.", 0)) {}

  Real equivalent_stress(const Point & /*at*/, const SymmetricTensor &stress) const override {
    return von_mises_of(stress) + slope * trace(stress) / 3;
  }

  Real yield_stress(const Point &at, const Real &strain, const Real & /*rate*/) const override {
    return cohesion(at) + hardening * strain;
  }

private:
  Coefficient<Scalar> cohesion;
  double slope, hardening;
};

CONVECTA_PLUGIN(MyPlasticity, "my plasticity", "A yield stress that grows with the pressure.");
