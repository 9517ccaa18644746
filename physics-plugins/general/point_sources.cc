// Sources and forces that act at a single place. In a plane case that is a line, and the value is
// per unit of depth. Around an axis it is a ring, and the value is that of the whole ring.
#include <convecta/physics.h>

namespace convecta {
namespace {

class PointSource : public Physics {
public:
  explicit PointSource(Setup &setup)
      : field(
            setup.chosen_field("Field", "A scalar of a model above this, such as temperature.")[0]),
        value(setup.coefficient("Value", "", "What enters, such as a power or a current.")) {
    setup.require(field.kind == FieldKind::scalar, "Field", "This must be a scalar.");
    setup.use_place("Point", "Where it acts.");
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  void concentrated_terms(const Point &at, Residual &r) const override {
    r.value(Field<Scalar>{field.field}) -= value(at);
  }

private:
  Component field;
  Coefficient<Scalar> value;
};

CONVECTA_PLUGIN(PointSource, "point source", "A source of heat, charge or a species at a point.");

class PointLoad : public Physics {
public:
  explicit PointLoad(Setup &setup)
      : d(setup.optional_field<Vector>("displacement")),
        u(setup.optional_field<Vector>("velocity")),
        force(setup.coefficient<Vector>("Force", "N", "It keeps its direction.")) {
    setup.require(setup.has_field("displacement") || setup.has_field("velocity"), "Model",
                  "This needs a solid or a flow before it under Physics.");
    if (setup.has_field("displacement") != setup.has_field("velocity"))
      setup.field<Vector>(setup.has_field("velocity") ? "velocity" : "displacement");
    setup.use_place("Point", "Where it acts.");
    objection = setup.objection("Point");
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  void concentrated_terms(const Point &at, Residual &r) const override {
    if (at.has(u))
      r.value(u) -= force(at);
    else if (at.has(d))
      r.value(d) -= at.homotopy_parameter() * force(at);
    else
      objection("Neither a solid nor a flow is here. Name its Regions.");
  }

private:
  Field<Vector> d, u;
  Coefficient<Vector> force;
  std::function<void(const std::string &)> objection;
};

CONVECTA_PLUGIN(PointLoad, "point load", "A force at a point of a solid or a fluid.");

} // namespace
} // namespace convecta
