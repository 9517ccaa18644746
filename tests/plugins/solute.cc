// A dissolved species that is carried, diffuses and decays:
//   dc/dt + u . grad c - div(D grad c) + k c = 0.
#include <convecta/boundary_condition.h>
#include <convecta/physics.h>

using namespace convecta;

class Solute : public Physics {
public:
  explicit Solute(Setup &setup)
      : c(setup.unknown<Scalar>("concentration", "mol/m^3")),
        u(setup.optional_field<Vector>("velocity")),
        D(setup.property("Diffusivity", "m^2/s", "Flux per gradient.", positive)),
        k(setup.coefficient("Decay rate", "1/s", "The share that is lost per time.", 0)) {}

  void cell(const Point &at, Residual &r) const override {
    r.value(c) += at.rate(c) + at.value(u) * at.gradient(c) + k(at) * at.value(c);
    r.gradient(c) += D(at) * at.gradient(c);
  }

private:
  Field<Scalar> c;
  Field<Vector> u;
  Property<Scalar> D;
  Coefficient<Scalar> k;
};

CONVECTA_PLUGIN(Solute, "solute", "Transport and decay of a dissolved species.");

class Concentration : public BoundaryCondition {
public:
  explicit Concentration(BoundarySetup &setup)
      : c(setup.target<Scalar>("concentration")),
        value(setup.boundary_value<Scalar>("Value", "mol/m^3", "The concentration.")) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    prescribed.value(c, value(at));
  }

private:
  Field<Scalar> c;
  Coefficient<Scalar> value;
};

CONVECTA_PLUGIN(Concentration, "concentration", "A given concentration.");
