#include "flow.h"

#include "flow_quantities.h"

#include <convecta/common_entries.h>
#include <convecta/upwinding.h>

namespace convecta {
namespace {

Field<Vector> add_velocity(Setup &setup) {
  FieldOptions options;
  options.at_boundaries = Unlisted::refused;
  options.at_interfaces = Unlisted::zero;
  return setup.unknown<Vector>("velocity", "m/s", options);
}

} // namespace

Flow::Method Flow::read_method(Setup &setup) {
  const std::vector<std::string> names = {"continuous", "discontinuous", "consistent penalty",
                                          "reduced penalty"};
  const std::string name = setup.choice("Pressure", "How the pressure is discretized.", names);
  return static_cast<Method>(std::find(names.begin(), names.end(), name) - names.begin());
}

/// With reduced integration the pressure is only recovered, as the continuous field nearest to it.
Field<Scalar> Flow::add_pressure(Setup &setup, Gauge gauge) const {
  FieldOptions options;
  options.degree_offset = method == Method::reduced_penalty && setup.degree() == 1 ? 0 : -1;
  if (method == Method::discontinuous || method == Method::consistent_penalty)
    options.element = Element::total_degree;
  options.is_multiplier = method != Method::reduced_penalty;
  options.gauge = gauge;
  options.evolves = false;
  return setup.unknown<Scalar>("pressure", "Pa", options);
}

Flow::Flow(Setup &setup, Gauge gauge)
    : method(read_method(setup)), u(add_velocity(setup)), p(add_pressure(setup, gauge)),
      viscous_stress(setup, u), mu(setup.property("Viscosity")),
      rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
      porosity(setup.property("Porosity", "", "The fluid's share of the volume, if not all.",
                              {0, 1, true})),
      eddy_viscosity(setup.property("Eddy viscosity")),
      has_inertia(setup.flag("Inertia", "Without it the flow is creeping.", true)),
      f(setup.coefficient<Vector>("Body force", "N/m^3", "Force per volume.", 0)),
      penalty(setup.number("Penalty", "", "For the penalty methods: bulk over shear viscosity.",
                           1e8, positive)),
      grad_div(setup.coefficient("Grad div", "Pa s", "A bulk viscosity, to conserve mass better.",
                                 0, non_negative)),
      is_upwinded(setup.flag("SUPG", "Streamline upwinding, for coarse meshes.", false) &&
                  has_inertia) {
  theta = entries::advection_form(setup, "advective");
  if (is_upwinded)
    setup.use_laplacians();
  if (method == Method::reduced_penalty)
    setup.use_reduced_quadrature();
  define_flow_quantities(setup, u);
}

/// Without viscous stress, advection would be ill posed.
Vector Flow::acceleration(const Point &at) const {
  Vector advection = at.gradient(u) * at.lagged(at.value(u));
  if (theta != 0)
    advection += theta * at.lagged(excess(at)) * at.value(u);
  if (!porosity.exists(at))
    return at.rate(u) + advection;
  return (viscous_stress.share(at) > 0 ? at.rate(u) + advection / porosity(at) : at.rate(u)) /
         porosity(at);
}

void Flow::cell(const Point &at, Residual &r) const {
  r.gradient(u) += viscous_stress(at, at.symmetric_gradient(u));
  r.value(u) -= f(at);
  if (has_inertia)
    r.value(u) += rho(at) * acceleration(at);
  if (!grad_div.is_zero())
    r.gradient(u) += isotropic(grad_div(at) * excess(at));

  if (method == Method::reduced_penalty) {
    r.value(p) += at.value(p);
    return;
  }
  r.gradient(u) -= isotropic(at.value(p));
  r.value(p) -= weighted(at, method == Method::consistent_penalty
                                 ? excess(at) + at.value(p) / (penalty * mu(at))
                                 : excess(at));
}

void Flow::reduced_cell(const Point &at, Residual &r) const {
  if (method != Method::reduced_penalty)
    return;
  const Real pressure = -penalty * mu(at) * excess(at);
  r.gradient(u) -= isotropic(pressure);
  r.value(p) -= pressure;
}

/// The residual leaves out the gradient of the viscosity. That would be far off for an eddy
/// viscosity, so then it is just the material derivative, which vanishes in developed flow.
void Flow::stabilize(const Point &at, Residual &r) const {
  if (!is_upwinded)
    return;
  const Vector residual =
      eddy_viscosity.exists(at)
          ? rho(at) * acceleration(at)
          : r.value(u) + at.gradient(p) - viscous_stress.share(at) * mu(at) * at.laplacian(u);
  r.gradient(u) += outer_product(
      residual, at.lagged(upwind_shift(
                    at, at.value(u),
                    (mu(at) + (eddy_viscosity.exists(at) ? eddy_viscosity(at) : 0)) / rho(at))));
}

} // namespace convecta
