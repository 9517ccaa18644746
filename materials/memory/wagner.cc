// h = exp(-n sqrt(I - 3)),  I = beta I1 + (1 - beta) I2
#include <convecta/polymer.h>

namespace convecta {
namespace {

class Wagner : public Damping {
public:
  explicit Wagner(Setup &setup)
      : n(setup.coefficient("Exponent", "", "In shear, h = exp(-n strain).", required,
                            non_negative)),
        beta(setup.coefficient("Weight", "", "That of I1 in the strain I; 1 less it is that of I2.",
                               1, between(0, 1))) {}

  Real value(const Point &at, const Real &I1, const Real &I2) const override {
    return exp(-n(at) * sqrt(beta(at) * (I1 - 3) + (1 - beta(at)) * (I2 - 3)));
  }

private:
  Coefficient<Scalar> n, beta;
};

CONVECTA_PLUGIN(Wagner, "wagner", "A Damping that falls exponentially with the strain.");

} // namespace
} // namespace convecta
