// The Navier-Stokes equations (Reddy and Gartling 5.2 to 5.4, 6.3):
//   rho (du/dt + grad u u + theta u div u) - div(2 mu D - p I) = f,   div u = 0.
// The term in theta vanishes for the exact velocity. It conserves momentum for theta = 1, and
// kinetic energy for theta = 1/2. The penalty methods replace div u = 0 by  p = -penalty mu div u.
#include "flow_quantities.h"
#include "viscous_stress.h"

#include <convecta/physics.h>
#include <convecta/upwinding.h>

namespace convecta {
namespace {

enum class Method { taylor_hood, discontinuous, consistent_penalty, reduced_penalty };

Method read_method(Setup &setup) {
  const std::vector<std::string> names = {"continuous", "discontinuous", "consistent penalty",
                                          "reduced penalty"};
  const std::string name = setup.choice("Pressure", "How the pressure is discretized.", names);
  return static_cast<Method>(std::find(names.begin(), names.end(), name) - names.begin());
}

Field<Vector> add_velocity(Setup &setup) {
  FieldOptions options;
  options.needs_boundary_conditions = true;
  options.vanishes_at_interfaces = true;
  return setup.unknown<Vector>("velocity", "m/s", options);
}

/// With reduced integration the pressure is only recovered, as the continuous field nearest to it.
Field<Scalar> add_pressure(Setup &setup, Method method) {
  FieldOptions options;
  options.degree_offset = method == Method::reduced_penalty && setup.degree() == 1 ? 0 : -1;
  if (method == Method::discontinuous || method == Method::consistent_penalty)
    options.element = Element::total_degree;
  options.is_multiplier = method != Method::reduced_penalty;
  options.level_may_float = true;
  options.evolves = false;
  return setup.unknown<Scalar>("pressure", "Pa", options);
}

class IncompressibleFlow : public Physics {
public:
  explicit IncompressibleFlow(Setup &setup)
      : method(read_method(setup)), u(add_velocity(setup)), p(add_pressure(setup, method)),
        viscous_stress(setup, u), mu(setup.property("Viscosity")),
        rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
        has_inertia(setup.flag("Inertia", "Without it the flow is creeping.", true)),
        f(setup.coefficient<Vector>("Body force", "N/m^3", "Force per volume.", 0)),
        penalty(setup.number("Penalty", "", "For the penalty methods: bulk over shear viscosity.",
                             1e8, positive)),
        grad_div(setup.coefficient("Grad div", "Pa s", "A bulk viscosity, to conserve mass better.",
                                   0, non_negative)),
        is_upwinded(setup.flag("SUPG", "Streamline upwinding, for coarse meshes.", false) &&
                    has_inertia) {
    const std::string form = setup.choice("Form", "How the advection term is written.",
                                          {"advective", "skew symmetric", "conservative"});
    theta = form == "conservative" ? 1 : form == "advective" ? 0 : 0.5;
    if (is_upwinded)
      setup.use_laplacians();
    if (method == Method::reduced_penalty)
      setup.use_reduced_quadrature();
    define_flow_quantities(setup, u);
  }

  void cell(const Point &at, Residual &r) const override {
    r.gradient(u) += viscous_stress(at, at.symmetric_gradient(u));
    r.value(u) -= f(at);
    if (has_inertia)
      r.value(u) += rho(at) * (at.rate(u) + at.gradient(u) * at.lagged(at.value(u)));
    if (has_inertia && theta != 0)
      r.value(u) += theta * rho(at) * at.lagged(at.divergence(u)) * at.value(u);
    if (!grad_div.is_zero())
      r.gradient(u) += isotropic(grad_div(at) * at.divergence(u));

    if (method == Method::reduced_penalty) {
      r.value(p) += at.value(p);
      return;
    }
    r.gradient(u) -= isotropic(at.value(p));
    r.value(p) -= at.divergence(u);
    if (method == Method::consistent_penalty)
      r.value(p) -= at.value(p) / (penalty * mu(at));
  }

  void reduced_cell(const Point &at, Residual &r) const override {
    if (method != Method::reduced_penalty)
      return;
    const Real pressure = -penalty * mu(at) * at.divergence(u);
    r.gradient(u) -= isotropic(pressure);
    r.value(p) -= pressure;
  }

  /// The residual leaves out the gradient of the viscosity.
  void stabilize(const Point &at, Residual &r) const override {
    if (!is_upwinded)
      return;
    const Vector residual = r.value(u) + at.gradient(p) - mu(at) * at.laplacian(u);
    r.gradient(u) +=
        outer_product(residual, at.lagged(upwind_shift(at, at.value(u), mu(at) / rho(at))));
  }

private:
  Method method;
  Field<Vector> u;
  Field<Scalar> p;
  ViscousStress viscous_stress;
  Property<Scalar> mu, rho;
  bool has_inertia;
  Coefficient<Vector> f;
  double penalty;
  Coefficient<Scalar> grad_div;
  bool is_upwinded;
  double theta;
};

CONVECTA_PLUGIN(IncompressibleFlow, "incompressible flow",
                "Navier-Stokes or Stokes flow. In a closed domain the pressure has zero mean.");

} // namespace
} // namespace convecta
