// creep rate = A (equivalent stress / reference stress)^n
#include <convecta/flow_rule.h>

namespace convecta {
namespace {

class Norton : public CreepLaw {
public:
  explicit Norton(Setup &setup)
      : A(setup.coefficient("Rate", "1/s",
                            "At the reference stress. It may depend on temperature, t and "
                            "creep_strain.",
                            required, non_negative)),
        reference(setup.coefficient("Reference stress", "Pa", "In tension.", required, positive)),
        n(setup.coefficient("Exponent", "", "On the stress.", required, at_least(1))) {}

  Real creep_rate(const Point &at, const Real &stress, const Real & /*strain*/) const override {
    return A(at) * pow(stress / reference(at), n(at));
  }

private:
  Coefficient<Scalar> A, reference, n;
};

CONVECTA_PLUGIN(Norton, "norton", "Creep by a power of the von Mises stress.");

} // namespace
} // namespace convecta
