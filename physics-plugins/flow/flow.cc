#include "flow.h"

#include "flow_quantities.h"

#include <convecta/common_entries.h>
#include <convecta/sums.h>

namespace convecta {
namespace {

Field<Vector> add_velocity(Setup &setup) {
  FieldOptions options;
  options.at_boundaries = Unlisted::refused;
  options.at_interfaces = Unlisted::zero;
  options.gauge = Gauge::no_rigid_motion;
  return setup.unknown<Vector>("velocity", "m/s", options);
}

} // namespace

Flow::Method Flow::read_method(Setup &setup) {
  const std::vector<std::string> names = {"continuous", "discontinuous", "consistent penalty",
                                          "reduced penalty", "eliminated penalty"};
  const std::string name = setup.choice("Pressure", "How the pressure is discretized.", names);
  return static_cast<Method>(std::find(names.begin(), names.end(), name) - names.begin());
}

/// With reduced integration the pressure is only recovered, as the continuous field nearest to it.
/// In creeping flow it is of the size of the viscous stress, and so jumps with the viscosity.
Field<Scalar> Flow::add_pressure(Setup &setup, Gauge gauge) const {
  FieldOptions options;
  options.degree_offset = method == Method::reduced_penalty && setup.degree() == 1 ? 0 : -1;
  options.is_condensed = method == Method::eliminated_penalty;
  if (method == Method::discontinuous || has_pressure_penalty())
    options.element = Element::total_degree;
  options.is_multiplier = method != Method::reduced_penalty;
  options.gauge = gauge;
  if (!has_inertia && !setup.is_set("Pressure"))
    options.jumps_with = "Viscosity";
  options.evolves = false;
  const Field<Scalar> pressure = setup.unknown<Scalar>("pressure", "Pa", options);
  setup.tag_field(pressure, plugin_tags::jumps_between_fluids);
  return pressure;
}

Flow::Flow(Setup &setup, Gauge gauge)
    : method(read_method(setup)),
      has_inertia(setup.flag("Inertia", "Without it the flow is creeping.", true)),
      u(add_velocity(setup)), p(add_pressure(setup, gauge)), viscous_stress(setup, u),
      mu(setup.property("Viscosity")),
      rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)), carrier(setup),
      f(setup.coefficient<Vector>("Body force", "N/m^3", "Force per volume.", 0)),
      penalty(setup.number("Penalty", "", "For the penalty methods: bulk over shear viscosity.",
                           1e8, positive)),
      grad_div(setup.coefficient("Grad div", "Pa s", "A bulk viscosity, to conserve mass better.",
                                 0, non_negative)),
      is_upwinded(entries::wants_upwinding(setup) && has_inertia) {
  theta = entries::advection_form(setup, "advective");
  if (is_upwinded)
    setup.upwind(u, [this](const Point &at) { return shift(at); });
  if (method == Method::reduced_penalty)
    setup.use_reduced_quadrature();
  define_flow_quantities(setup, u, [](const Point & /*at*/) { return SymmetricTensor(); });
  setup.add_to_sum(sum_names::dissipation, [this](const Point &at) {
    return method == Method::reduced_penalty ? 0 : at.value(p) * at.divergence(u);
  });
}

/// Without viscous stress, advection would be ill posed.
Vector Flow::acceleration(const Point &at) const {
  Vector advection = at.gradient(u) * at.lagged(at.value(u));
  if (theta != 0)
    advection += theta * at.lagged(excess(at)) * at.value(u);
  if (!carrier.has_pores(at))
    return at.rate(u) + advection;
  const Real share = carrier.share(at);
  return (viscous_stress.share(at) > 0 ? at.rate(u) + advection / share : at.rate(u)) / share;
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
  r.value(p) -= weighted(at, has_pressure_penalty() ? excess(at) + at.value(p) / (penalty * mu(at))
                                                    : excess(at));
}

void Flow::reduced_cell(const Point &at, Residual &r) const {
  if (method != Method::reduced_penalty)
    return;
  const Real pressure = -penalty * mu(at) * excess(at);
  r.gradient(u) -= isotropic(pressure);
  r.value(p) -= pressure;
}

Vector Flow::shift(const Point &at) const { return carrier.upwind_shift(at, mu(at) / rho(at)); }

/// A pressure that is integrated apart is no part of the residual that SUPG finds.
void Flow::stabilize(const Point &at, Residual &r) const {
  if (is_upwinded && method == Method::reduced_penalty)
    r.gradient(u) += outer_product(at.gradient(p), shift(at));
}

} // namespace convecta
