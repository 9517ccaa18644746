// ln a = -b (T - T0)
#include "shifted_law.h"

namespace convecta {
namespace {

class Exponential : public ShiftedLaw {
public:
  explicit Exponential(Setup &setup)
      : ShiftedLaw(setup), b(setup.coefficient("Sensitivity", "1/K", "b.")) {}

private:
  Real log_factor(const Point &at, const Real &T, double T0) const override {
    return -b(at) * (T - T0);
  }

  Coefficient<Scalar> b;
};

CONVECTA_PLUGIN(Exponential, "exponential", "Any viscosity times exp(-b (T - T0)).");

} // namespace
} // namespace convecta
