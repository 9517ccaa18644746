// Conditions on the temperature T, or on the heat flux into the body, q = k grad T . n.
#include <convecta/absolute_temperature.h>
#include <convecta/boundary_condition.h>
#include <convecta/deformed_solid.h>

namespace convecta {
namespace {

class Temperature : public BoundaryCondition {
public:
  explicit Temperature(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")),
        value(setup.boundary_value<Scalar>("Value", "K", "The temperature.")) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    prescribed.value(T, value(at));
  }

private:
  Field<Scalar> T;
  Coefficient<Scalar> value;
};

CONVECTA_PLUGIN(Temperature, "temperature", "A given temperature.");

class HeatFlux : public BoundaryCondition {
public:
  explicit HeatFlux(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")),
        q(setup.coefficient("Value", "W/m^2", "The heat flux into the body.")), shape(setup) {}

  void face(const Point &at, Residual &r) const override { r.value(T) -= shape.area(at) * q(at); }

private:
  Field<Scalar> T;
  Coefficient<Scalar> q;
  DeformedSolid shape;
};

CONVECTA_PLUGIN(HeatFlux, "heat flux", "A given flux of heat into the body.");

/// A loss of heat to surroundings at the temperature T_a.
class Exchange : public BoundaryCondition {
public:
  Exchange(BoundarySetup &setup, Range range)
      : T(setup.target<Scalar>("temperature")),
        T_a(setup.coefficient("Ambient temperature", "K", "That of the surroundings.", required,
                              range)),
        shape(setup) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    prescribed.typical(T, T_a(at));
  }

protected:
  Field<Scalar> T;
  Coefficient<Scalar> T_a;
  DeformedSolid shape;
};

/// q = -h (T - T_a)
class Convection : public Exchange {
public:
  explicit Convection(BoundarySetup &setup)
      : Exchange(setup, {}), h(setup.coefficient("Coefficient", "W/(m^2 K)",
                                                 "The film coefficient.", required, non_negative)) {
  }

  void face(const Point &at, Residual &r) const override {
    r.value(T) += shape.area(at) * at.lagged(h(at)) * (at.value(T) - T_a(at));
  }

private:
  Coefficient<Scalar> h;
};

CONVECTA_PLUGIN(Convection, "convection", "Newton's law of cooling.");

/// q = -epsilon sigma (T^4 - T_a^4), continued below T = 0 so that -T is no second solution.
class Radiation : public Exchange, public Inspector {
public:
  explicit Radiation(BoundarySetup &setup)
      : Exchange(setup, non_negative),
        epsilon(setup.coefficient("Emissivity", "", "That of the wall.", required, between(0, 1))),
        sigma(setup.number("Stefan-Boltzmann constant", "W/(m^2 K^4)", "In the units of the case.",
                           5.670374419e-8, positive)) {}

  void face(const Point &at, Residual &r) const override {
    r.value(T) += shape.area(at) * epsilon(at) * sigma *
                  (at.value(T) * pow(abs(at.value(T)), 3) - pow(T_a(at), 4));
  }

  std::string inspect(Solution &solution, Domain own) const override {
    return unless_absolute(solution, own, T);
  }

private:
  Coefficient<Scalar> epsilon;
  double sigma;
};

CONVECTA_PLUGIN(Radiation, "radiation",
                "Grey radiation to large surroundings. Temperatures must be absolute.");

} // namespace
} // namespace convecta
