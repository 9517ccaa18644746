// Phan-Thien and Tanner's law with a quadratic factor: the relaxation is  (1 + x + x^2 / 2) tau,
// where  x = epsilon (lambda / eta) tr tau.
#include <convecta/polymer.h>

using namespace convecta;

class MyMelt : public PolymerLaw {
public:
  explicit MyMelt(Setup &setup)
      : PolymerLaw(setup),
        epsilon(per_mode(setup, "Extensibility", "", "epsilon", required, positive)) {}

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &tau) const override {
    const Real x = epsilon(at, mode) * mode.lambda / mode.eta * trace(tau);
    return (1 + x + x * x / 2) * tau;
  }

private:
  PerMode epsilon;
};

CONVECTA_PLUGIN(MyMelt, "my melt", "A Polymer that relaxes faster under tension.");
