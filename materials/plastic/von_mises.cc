// yield stress = Y + H plastic strain,  about a centre that may move.
#include <convecta/flow_rule.h>

namespace convecta {
namespace {

class VonMises : public YieldLaw {
public:
  explicit VonMises(Setup &setup)
      : Y(setup.coefficient("Yield stress", "Pa",
                            "In tension. It may depend on plastic_strain and temperature.",
                            required, positive)),
        H(setup.coefficient("Hardening modulus", "Pa", "Further yield stress per plastic strain.",
                            0)),
        C(setup.coefficient("Kinematic modulus", "Pa",
                            "The same for a yield surface that moves, and does not grow.", 0,
                            non_negative)) {}

  Real yield_stress(const Point &at, const Real &strain, const Real & /*rate*/) const override {
    return Y(at) + H(at) * strain;
  }

  Real kinematic_modulus(const Point &at) const override { return C(at); }
  bool hardens_kinematically() const override { return !C.is_zero(); }

private:
  Coefficient<Scalar> Y, H, C;
};

CONVECTA_PLUGIN(VonMises, "von mises", "The plasticity of a metal, with any hardening.");

} // namespace
} // namespace convecta
