// A dissolved species that is carried, diffuses, is produced and decays:
//   dc/dt + u . grad c - div(D grad c) + k c = S.
#include <convecta/physics.h>

using namespace convecta;

class MyPhysics : public Physics {
public:
  explicit MyPhysics(Setup &setup)
      : c(setup.unknown<Scalar>("concentration", "mol/m^3")),
        u(setup.optional_field<Vector>("velocity")),
        D(setup.property("Diffusivity", "m^2/s", "Flux per gradient.", positive)),
        k(setup.coefficient("Decay rate", "1/s", "The share that is lost per time.", 0)),
        S(setup.coefficient("Source", "mol/(m^3 s)", "What is produced.", 0)) {}

  void cell(const Point &at, Residual &r) const override {
    r.value(c) += at.rate(c) + at.value(u) * at.gradient(c) + k(at) * at.value(c) - S(at);
    r.gradient(c) += D(at) * at.gradient(c);
  }

private:
  Field<Scalar> c;
  Field<Vector> u;
  Property<Scalar> D;
  Coefficient<Scalar> k, S;
};

CONVECTA_PLUGIN(MyPhysics, "my physics", "Transport and decay of a dissolved species.");
