// The heat that stresses and drags release (Reddy and Gartling 5.2): the work of all plugins'
// stress on the velocity gradient, but for that of the pressure, and the work of the drags. So no
// work is stored as elastic energy, as for an entropic polymer.
#include <convecta/physics.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

class ViscousHeating : public Physics {
public:
  explicit ViscousHeating(Setup &setup)
      : u(setup.field<Vector>("velocity")), T(setup.field<Scalar>("temperature")),
        p(setup.optional_field<Scalar>("pressure")), further(setup.sum(sum_names::dissipation)) {
    setup.use_dependent_terms();
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}

  /// A flow of the user's own may not have told of its pressure's work.
  void dependent_terms(const Point &at, Residual &r) const override {
    const Real rest = further.exists(at) ? further(at) : at.value(p) * at.divergence(u);
    r.value(T) -= at.lagged(scalar_product(r.gradient(u), at.gradient(u)) + rest);
  }

private:
  Field<Vector> u;
  Field<Scalar> T, p;
  Property<Scalar> further;
};

CONVECTA_PLUGIN(ViscousHeating, "viscous heating", "Viscous dissipation as a source of heat.");

} // namespace
} // namespace convecta
