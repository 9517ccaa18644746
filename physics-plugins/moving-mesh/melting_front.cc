// A sharp front between a solid and its melt, by Stefan's condition (Reddy and Gartling 5.8). The
// mesh moves so that the front has the melting temperature, and the heat  rho L (w - u) . n  goes
// into it, with n pointing into the solid.
#include "moving_surface.h"

#include <convecta/carrier.h>

namespace convecta {
namespace {

class MeltingFront : public BoundaryCondition {
public:
  explicit MeltingFront(BoundarySetup &setup)
      : T(setup.target<Scalar>("temperature")), surface(setup), carrier(setup),
        rho(setup.property("Density")),
        T_m(setup.coefficient("Melting temperature", "K", "It may depend on other fields.")),
        L(setup.coefficient("Latent heat", "J/kg", "Taken up in melting.", required,
                            non_negative)) {
    surface.read_spacing(setup);
    const auto liquid = setup.optional_regions("Liquid", "The regions of the melt."),
               solid = setup.optional_regions("Solid", "In place of that, those of the solid.");
    setup.require((liquid == nullptr) != (solid == nullptr), "Liquid",
                  "Name the regions of either the Liquid or the Solid.");
    sign = liquid ? 1 : -1;
    setup.choose_faces([is_within = liquid ? liquid : solid](const FaceSides &face) {
      return is_within(face.own) && (face.other ? !is_within(*face.other) : face.is_named);
    });
  }

  void prescribe(const Point &at, Prescribed &prescribed) const override {
    prescribed.typical(T, T_m(at));
  }

  void face(const Point &at, Residual &r) const override {
    const Real melting = sign * ((at.mesh_velocity() - carrier.flux(at)) * at.normal());
    r.value(T) += rho(at) * L(at) * melting;
    r.value(surface.force) -= at.value(T) - T_m(at);
    surface.push(at, r);
  }

private:
  Field<Scalar> T;
  MovingSurface surface;
  Carrier carrier;
  Property<Scalar> rho;
  Coefficient<Scalar> T_m, L;
  double sign; ///< 1 if the terms act from the melt.
};

CONVECTA_PLUGIN(MeltingFront, "melting front",
                "A sharp front between a solid and its melt, which the mesh follows.");

} // namespace
} // namespace convecta
