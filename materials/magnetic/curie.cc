// f = above + (below - above) (1 - tanh((T - T_c) / width)) / 2
#include <convecta/material.h>

namespace convecta {
namespace {

class Curie : public MaterialLaw {
public:
  explicit Curie(Setup &setup)
      : T(setup.field<Scalar>("temperature")),
        below(setup.coefficient("Below", "", "The value in the magnetic state.")),
        above(setup.coefficient("Above", "", "That in the other; 1 for a Relative permeability.")),
        T_c(setup.number("Curie temperature", "K", "By default that of iron.", 1043)),
        width(setup.number("Width", "K", "Three quarters of the change lie within this of it.", 20,
                           positive)) {}

  Real value(const Point &at) const override {
    return above(at) + (below(at) - above(at)) * (1 - tanh((at.value(T) - T_c) / width)) / 2;
  }

private:
  Field<Scalar> T;
  Coefficient<Scalar> below, above;
  double T_c, width;
};

CONVECTA_PLUGIN(Curie, "curie", "Any property that changes at the Curie point.");

} // namespace
} // namespace convecta
