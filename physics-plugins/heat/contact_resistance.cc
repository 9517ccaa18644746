// The heat flux from one side of an interface to the other is  (T - T_other) / R.
#include <convecta/physics.h>

namespace convecta {
namespace {

class ContactResistance : public Physics {
public:
  explicit ContactResistance(Setup &setup)
      : T(setup.field<Scalar>("temperature")),
        R(setup.coefficient("Resistance", "m^2 K/W", "It must be the same from both sides.",
                            required, positive)) {
    setup.allow_jump(T, "Around",
                     "The regions on one side. It acts on all their faces with others.");
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  void interior_face(const Point &at, Residual &r) const override {
    r.value(T) += (at.value(T) - at.outside(T)) / R(at);
  }

private:
  Field<Scalar> T;
  Coefficient<Scalar> R;
};

CONVECTA_PLUGIN(ContactResistance, "contact resistance",
                "A jump of the temperature between regions.");

} // namespace
} // namespace convecta
