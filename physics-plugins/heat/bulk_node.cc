// A well-mixed volume at one temperature T_b:  C dT_b/dt = Q + integral( h (T - T_b) ).
#include <convecta/advanced/field_integral.h>
#include <convecta/boundary_condition.h>
#include <convecta/deformed_solid.h>

namespace convecta {
namespace {

class BulkNode : public BoundaryCondition {
public:
  explicit BulkNode(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")),
        T_b(setup.global_unknown(setup.name() + " temperature", "K", true)),
        h(setup.coefficient("Coefficient", "W/(m^2 K)", "The film coefficient.", required,
                            non_negative)),
        C(setup.coefficient("Heat capacity", "J/K", "Of the whole volume.", 0, non_negative)),
        Q(setup.coefficient("Heat source", "W",
                            "Into the whole volume. It may depend on the node's temperature.", 0)),
        enthalpy(T_b), shape(setup) {}

  void face(const Point &at, Residual &r) const override {
    const Real flux = shape.area(at) * at.lagged(h(at)) * (at.value(T) - at.value(T_b));
    r.value(T) += flux;
    const Real storage = C.is_constant() ? C(at) * at.rate(T_b)
                                         : enthalpy.rate(at, [&](int /*state*/) { return C(at); });
    r.value(T_b) += (storage - Q(at)) / at.boundary_area() - flux;
  }

private:
  Field<Scalar> T, T_b;
  Coefficient<Scalar> h, C, Q;
  FieldIntegral enthalpy;
  DeformedSolid shape;
};

CONVECTA_PLUGIN(BulkNode, "bulk node",
                "Convection to a well-mixed volume, whose temperature is an unknown.");

} // namespace
} // namespace convecta
