// Strands that retract in part. The relaxation is
//   tau + (zeta / 3) (lambda / eta) tr(tau) (tau + (eta / lambda) I).
#include <convecta/polymer.h>

using namespace convecta;

class MyPolymer : public PolymerLaw {
public:
  explicit MyPolymer(Setup &setup)
      : PolymerLaw(setup), zeta(per_mode(setup, "Retraction", "", "0 gives the Maxwell fluid.",
                                         required, between(0, 1))) {}

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &tau) const override {
    const SymmetricTensor conformation = isotropic(1) + mode.lambda / mode.eta * tau;
    return tau + zeta(at, mode) / 3 * trace(tau) * conformation;
  }

private:
  PerMode zeta;
};

CONVECTA_PLUGIN(MyPolymer, "my polymer", "A Polymer whose strands retract.");
