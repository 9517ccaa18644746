// The heat of plastic flow and creep (Reddy and Gartling 7.6.3).
#include <convecta/physics.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

class PlasticHeating : public Physics {
public:
  explicit PlasticHeating(Setup &setup)
      : T(setup.field<Scalar>("temperature")), power(setup.sum(sum_names::plastic_power)),
        share(setup.coefficient("Fraction", "",
                                "Of the work that becomes heat, after Taylor and Quinney.", 1,
                                between(0, 1))) {}

  void cell(const Point &at, Residual &r) const override {
    if (power.exists(at))
      r.value(T) -= share(at) * power(at);
  }

private:
  Field<Scalar> T;
  Property<Scalar> power;
  Coefficient<Scalar> share;
};

CONVECTA_PLUGIN(PlasticHeating, "plastic heating",
                "The work of plastic flow and creep as a source of heat.");

} // namespace
} // namespace convecta
