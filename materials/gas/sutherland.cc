// f = f0 (T / T0)^(3/2) (T0 + S) / (T + S)
#include <convecta/material.h>

namespace convecta {
namespace {

class Sutherland : public MaterialLaw {
public:
  explicit Sutherland(Setup &setup)
      : T(setup.field<Scalar>("temperature")),
        f0(setup.coefficient("Reference value", "", "At the reference temperature.", required,
                             positive)),
        T0(setup.number("Reference temperature", "K", "An absolute one.", 273, positive)),
        S(setup.number("Sutherland temperature", "K", "By default that of air.", 110.5,
                       non_negative)) {}

  Real value(const Point &at) const override {
    return f0(at) * pow(at.value(T) / T0, 1.5) * (T0 + S) / (at.value(T) + S);
  }

private:
  Field<Scalar> T;
  Coefficient<Scalar> f0;
  double T0, S;
};

CONVECTA_PLUGIN(Sutherland, "sutherland", "The viscosity or the conductivity of a gas.");

} // namespace
} // namespace convecta
