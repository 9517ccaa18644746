// The load of electric and magnetic fields on the surface of a body (Reddy and Gartling 7.6.9), by
// Maxwell's stress  E D - E . D I / 2 + H B - H . B I / 2.  The cells beside the body have no test
// functions of it, so they hand their part to an unknown on the faces.
#include "potential.h"
#include "totals.h"

namespace convecta {
namespace {

class MaxwellStress : public BoundaryCondition {
public:
  explicit MaxwellStress(BoundarySetup &setup)
      : is_solid(setup.choice("Body", "What bears the load.",
                              setup.has_field("displacement") || setup.is_described()
                                  ? std::vector<std::string>{"solid", "fluid"}
                                  : std::vector<std::string>{"fluid", "solid"}) == "solid"),
        is_jump(setup.choice("Stress",
                             "That beside the body is the whole force on it. The jump leaves out "
                             "that on currents and charges within.",
                             {"outside", "jump"}) == "jump"),
        body(setup.target<Vector>(is_solid ? "displacement" : "velocity")),
        V(setup.optional_field<Scalar>("electric potential")), totals(setup), reluctivity(setup),
        epsilon(setup.property<Tensor>("Relative permittivity")) {
    setup.require(setup.has_field("electric potential") || setup.has_field("magnetic potential"),
                  "Model", "This needs an electric or a magnetic field under Physics.");
    if (setup.has_field("electric potential"))
      setup.target(V);
    if (setup.has_field("magnetic potential"))
      A.emplace(setup);
    handed = setup.multiplier<Vector>(setup.name() + " traction", "Pa", body);
    setup.act_beside_others();
    setup.choose_faces([this](const FaceSides &face) {
      const bool is_beyond = face.other && face.other->has(body);
      if (!is_jump)
        return face.other && face.own.has(body) != is_beyond;
      return (face.own.has(body) || is_beyond) &&
             (!face.other || face.own.regions != face.other->regions);
    });
  }

  void face(const Point &at, Residual &r) const override {
    const double share = is_solid ? at.homotopy_parameter() : 1;
    if (!at.has(body)) {
      r.value(handed) -= share * traction(at);
      return;
    }
    r.value(handed) += at.value(handed);
    r.value(body) += at.value(handed);
    if (is_jump)
      r.value(body) += share * traction(at);
  }

private:
  Vector traction(const Point &at) const {
    const Vector E = -at.gradient(V),
                 D = vacuum_permittivity * (epsilon.exists(at) ? Vector(epsilon(at) * E) : E);
    return (D * at.normal()) * E - (E * D) / 2 * at.normal() +
           (A ? reluctivity.traction(at, totals.flux_density(at)) : Vector());
  }

  bool is_solid, is_jump;
  Field<Vector> body, handed = {};
  Field<Scalar> V;
  std::optional<Magnetics> A;
  Totals totals;
  Reluctivity reluctivity;
  Property<Tensor> epsilon;
};

CONVECTA_PLUGIN(MaxwellStress, "maxwell stress",
                "The force of electric and magnetic fields on the surface of a solid or a fluid.");

} // namespace
} // namespace convecta
