// A velocity from a formula. Its dilatation is the divergence of that formula, and not of the field
// that stands for it. So heat is conserved in a flow without divergence, and merely advected in
// another.
#include "flow_quantities.h"

#include <convecta/physics.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

class GivenFlow : public Physics {
public:
  explicit GivenFlow(Setup &setup) {
    FieldOptions options;
    options.evolves = false;
    const Field<Vector> u = setup.unknown<Vector>("velocity", "m/s", options);
    setup.give(u, "Velocity", "m/s", "On a moving mesh, that at the point which was at x, y, z.");
    const auto stress = [u, mu = setup.property("Viscosity"),
                         share = setup.property("Viscous stress share")](const Point &at) {
      return SymmetricTensor(2 * (share.exists(at) ? share(at) : 1) * mu(at) *
                             at.symmetric_gradient(u));
    };
    define_flow_quantities(setup, u, stress);
    setup.add_to_sum(sum_names::dissipation, [u, stress](const Point &at) {
      return stress(at) * at.symmetric_gradient(u);
    });

    const auto formula =
        setup.coefficients("Velocity", "", "", setup.has_three_components() ? 3 : 2);
    setup.add_to_sum(sum_names::dilatation,
                     [u, formula, is_ring = setup.is_axisymmetric(), dim = setup.dimension(),
                      d = setup.optional_field<Vector>("mesh displacement")](const Point &at) {
                       Real divergence = is_ring ? formula[0](at) / at.position()[0] : 0;
                       for (unsigned i = 0; i < dim; ++i)
                         if (!formula[i].is_constant())
                           divergence += at.slope_of([&] { return formula[i](at); }, i);
                       return at.has(d) || !isfinite(divergence) ? at.divergence(u) : divergence;
                     });
  }

  void cell(const Point & /*at*/, Residual & /*r*/) const override {}
};

CONVECTA_PLUGIN(GivenFlow, "given flow", "A velocity from a formula, to carry other fields.");

} // namespace
} // namespace convecta
