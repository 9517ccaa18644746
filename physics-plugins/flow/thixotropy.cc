// The structure s of a thixotropic fluid, by upwind discontinuous Galerkin:
//   Ds/Dt = build-up (1 - s) - breakdown s.
#include <convecta/advanced/inspector.h>
#include <convecta/carrier.h>
#include <convecta/extra_stress.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class Thixotropy : public Physics, public Inspector {
public:
  explicit Thixotropy(Setup &setup)
      : s(setup.unknown<Scalar>("structure", "",
                                {Element::discontinuous, setup.degree() > 1 ? -1 : 0})),
        u(setup.field<Vector>("velocity")), carrier(setup),
        build_up(setup.property("Build-up rate", "1/s", "The laws moore and houska give it.")),
        breakdown(setup.property("Breakdown rate", "1/s", "The laws moore and houska give it.")),
        mu(setup.property("Viscosity")) {
    entering = setup.coefficients("Inflow structure", "",
                                  "Where fluid enters; by default that of developed flow.", 1, "",
                                  between(0, 1));
    setup.use_faces();
  }

  void cell(const Point &at, Residual &r) const override {
    r.value(s) += carrier.material_rate(at, s) - build_up(at) * (1 - at.value(s)) +
                  breakdown(at) * at.value(s);
  }

  void interior_face(const Point &at, Residual &r) const override {
    r.value(s) += inflow(at) * (at.value(s) - at.outside(s));
  }

  void boundary_face(const Point &at, Residual &r) const override {
    if (inflow(at) > 0 && !at.has_tag(plugin_tags::impermeable))
      r.value(s) +=
          inflow(at) * (at.value(s) - (entering.empty() ? developed(at) : entering[0](at)));
  }

  std::string inspect(Solution &solution, Domain own) const override {
    constexpr double faster = 1.01;
    const Real falling = solution.integral(own, [&](const Point &at) {
      return steady_stress(at, faster) < steady_stress(at, 1) ? 1.0 : 0.0;
    });
    return falling > 0 ? "The steady flow curve falls at shear rates of this flow. Shear bands can "
                         "form, so this solution may be one of many, and depend on the mesh."
                       : "";
  }

private:
  /// After a long time at this multiple of the velocity gradient, over the present shear rate.
  Real steady_stress(const Point &at, double multiple) const {
    const auto rate = at.suppose_gradient(u, multiple * at.gradient(u));
    const auto structure = at.suppose_value(s, equilibrium(at));
    return multiple * mu(at);
  }

  Real equilibrium(const Point &at) const { return build_up(at) / (build_up(at) + breakdown(at)); }

  Real inflow(const Point &at) const {
    return max(-((carrier.velocity(at) - at.mesh_velocity()) * at.normal()), 0);
  }

  Real developed(const Point &at) const {
    const auto in_duct = at.suppose_gradient(u, shear_across(at, u));
    return equilibrium(at);
  }

  Field<Scalar> s;
  Field<Vector> u;
  Carrier carrier;
  Property<Scalar> build_up, breakdown, mu;
  std::vector<Coefficient<Scalar>> entering; ///< One or none.
};

CONVECTA_PLUGIN(Thixotropy, "thixotropy",
                "The structure of a fluid, which shear breaks down and rest builds up.");

} // namespace
} // namespace convecta
