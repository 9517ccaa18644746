// From the intensity I of the speed U and a length l:  k = 3/2 (I U)^2,  omega = sqrt(k) /
// (0.09^(1/4) l).
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

class TurbulentInflow : public BoundaryCondition {
public:
  explicit TurbulentInflow(BoundarySetup &setup)
      : fluctuation(
            setup.boundary_value<Scalar>("Fluctuation", "m/s", "The intensity times the speed.")),
        length(setup.boundary_value<Scalar>("Length scale", "m",
                                            "Of the eddies; some 0.07 of a duct's diameter.")),
        has_two(setup.has_field("log omega")),
        first(setup.target<Scalar>(has_two ? "turbulent energy" : "spalart viscosity")),
        w(has_two ? setup.target<Scalar>("log omega") : first) {}

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    const Real k = 1.5 * pow(fluctuation(at), 2),
               omega = sqrt(k) / (std::pow(0.09, 0.25) * length(at));
    prescribed.value(first, has_two ? k : k / omega);
    if (has_two)
      prescribed.value(w, log(omega));
  }

private:
  Coefficient<Scalar> fluctuation, length;
  bool has_two;
  Field<Scalar> first, w;
};

CONVECTA_PLUGIN(
    TurbulentInflow, "turbulent inflow",
    "The turbulence that enters, for either transport model. List it before the walls.");

} // namespace
} // namespace convecta
