// A number that each particle of the material carries, such as its accumulated strain.
#include <convecta/carrier.h>
#include <convecta/physics.h>
#include <convecta/postprocessor.h>

namespace convecta {
namespace {

class MaterialState : public Physics {
public:
  explicit MaterialState(Setup &setup)
      : q(add_state(setup)),
        growth(setup.coefficient("Rate", "1/s", "How fast it grows in a particle.", 0)) {
    setup.conserve(q, [this, carrier = Carrier(setup)](const Point &at) {
      return carrier.share(at) * at.value(q);
    });
  }

  void cell(const Point &at, Residual &r) const override { r.value(q) += at.rate(q) - growth(at); }

private:
  static Field<Scalar> add_state(Setup &setup) {
    const std::string name = setup.is_described() ? "NAME" : setup.name();
    if (setup.has_field(name))
      setup.reject("Model",
                   "The state takes the name of this section, but a field has that already.");
    return setup.point_state<Scalar>(name, "", setup.field<Vector>("velocity"));
  }

  Field<Scalar> q;
  Coefficient<Scalar> growth;
};

CONVECTA_PLUGIN(MaterialState, "material state",
                "A number that moves with the material. It takes the name of its section.");

class CarriedOut : public Postprocessor {
public:
  explicit CarriedOut(PostprocessorSetup &setup)
      : state(setup.chosen_field("Field", "A material state.")[0]) {}

  Real evaluate(Solution &solution) const override { return solution.carried_out(state); }

private:
  Component state;
};

CONVECTA_PLUGIN(CarriedOut, "carried out",
                "The integral of a material state that has left the mesh so far.");

} // namespace
} // namespace convecta
