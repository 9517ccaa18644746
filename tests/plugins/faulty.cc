// Plugins with the faults that the kernel must catch.
#include <convecta/material.h>
#include <convecta/physics.h>

#include <stdexcept>

using namespace convecta;

/// k = 1 + T^2, with the slope T in place of 2 T.
class WrongSlope : public MaterialLaw {
public:
  explicit WrongSlope(Setup &setup) : T(setup.field<Scalar>("temperature")) {}

  Real value(const Point &at) const override {
    const double t = at.value(T).value();
    return chain(at.value(T), 1 + t * t, t);
  }

private:
  Field<Scalar> T;
};

CONVECTA_PLUGIN(WrongSlope, "wrong slope", "Has a wrong derivative.");

/// Throws in one corner of the unit square, and so on one rank, once that is hot.
class Thrower : public Physics {
public:
  explicit Thrower(Setup &setup) : T(setup.field<Scalar>("temperature")) {}

  void cell(const Point &at, Residual & /*r*/) const override {
    if (at.position()[0] > 0.9 && at.position()[1] > 0.9 && at.value(T) > 0.8)
      throw std::runtime_error("The table ends at 0.8.");
  }

private:
  Field<Scalar> T;
};

CONVECTA_PLUGIN(Thrower, "thrower", "Throws in a hot corner.");
