// The heat that viscous stresses release (Reddy and Gartling 5.2):  Phi = (2 mu D + tau) : D,
// with any extra stress tau. So no work is stored as elastic energy, as for an entropic polymer.
#include <convecta/extra_stress.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class ViscousHeating : public Physics {
public:
  explicit ViscousHeating(Setup &setup)
      : u(setup.field<Vector>("velocity")), T(setup.field<Scalar>("temperature")),
        mu(setup.property("Viscosity")), dilatation(setup.property("Dilatation")),
        extras(setup.peers<ExtraStress>()) {}

  void cell(const Point &at, Residual &r) const override {
    const SymmetricTensor D = at.symmetric_gradient(u);
    r.value(T) -=
        at.lagged(2 * mu(at) * (D * D - (dilatation.exists(at) ? pow(trace(D), 2) / 3 : 0)));
    extras.for_each(
        at, [&](const ExtraStress &extra) { r.value(T) -= at.lagged(extra.stress(at) * D); });
  }

private:
  Field<Vector> u;
  Field<Scalar> T;
  Property<Scalar> mu, dilatation;
  Peers<ExtraStress> extras;
};

CONVECTA_PLUGIN(ViscousHeating, "viscous heating", "Viscous dissipation as a source of heat.");

} // namespace
} // namespace convecta
