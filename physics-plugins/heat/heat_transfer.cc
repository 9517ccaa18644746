// The energy equation (Reddy and Gartling 5.2), whose first two terms enthalpy.h describes:
//   rho c (dT/dt + u . grad T) - div(k grad T) = Q.
//
// The primal-mixed elements of Mijuca et al. have the heat flux q as a continuous unknown too, with
// the equation  (q - the flux of all plugins) / k = 0.
#include "enthalpy.h"

#include <convecta/advanced/exclusions.h>
#include <convecta/common_entries.h>
#include <convecta/deformed_solid.h>
#include <convecta/physics.h>

namespace convecta {
namespace {

class HeatTransfer : public Physics {
public:
  explicit HeatTransfer(Setup &setup)
      : T(setup.unknown<Scalar>("temperature", "K")),
        k(setup.property<Tensor>("Conductivity", "W/(m K)", "Heat flux per temperature gradient.",
                                 non_negative)),
        enthalpy(setup, T), shape(setup),
        Q(setup.coefficient("Heat source", "W/m^3", "Heat released per volume.", 0)) {
    const bool is_upwinded = entries::wants_upwinding(setup);
    theta = entries::advection_form(setup, "conservative");
    const bool keeps_bounds = setup.watch_bounds(T, enthalpy.maximum_principle(k, theta));
    if (is_upwinded || keeps_bounds)
      setup.upwind(T, [this](const Point &at) { return shift(at); });
    const std::string element = setup.choice("Element",
                                             "With the heat flux as an unknown too, of one degree "
                                             "more, or with just that degree's bubbles.",
                                             {"plain", "primal mixed", "primal mixed bubble"});
    if (const auto options = entries::primal_mixed_flux(element)) {
      setup.require(!keeps_bounds, "Keep bounds", refusal("Keep bounds", "primal-mixed elements"));
      q = setup.flux_unknown<Vector>("heat flux", "W/m^2", T, -1, *options);
      setup.use_dependent_terms();
    }
  }

  void cell(const Point &at, Residual &r) const override {
    r.gradient(T) += shape.conduction(at, k(at), at.gradient(T));
    r.value(T) -= Q(at);
    if (at.is_transient() || (at.has_rates() && enthalpy.plain.exists(at)))
      r.value(T) += enthalpy.storage(at);
    if (enthalpy.carrier.flows(at))
      r.value(T) += enthalpy.advection(at, theta);
  }

  void dependent_terms(const Point &at, Residual &r) const override {
    if (!q)
      return;
    Tensor conductivity = k(at);
    if (conductivity[2][2] == 0)
      conductivity[2][2] = conductivity[0][0];
    r.value(*q) -= invert(conductivity) * (at.value(*q) + r.gradient(T));
    r.gradient(T) = -at.value(*q);
  }

private:
  Vector shift(const Point &at) const {
    if (!enthalpy.carrier.flows(at))
      return {};
    const Real capacity = enthalpy.carrier.share(at) * enthalpy.plain.carried(at);
    return enthalpy.carrier.upwind_shift(at, (k(at)[0][0] + k(at)[1][1]) / 2 / capacity);
  }

  Field<Scalar> T;
  std::optional<Field<Vector>> q;
  Property<Tensor> k;
  Enthalpy enthalpy;
  DeformedSolid shape;
  Coefficient<Scalar> Q;
  double theta;
};

CONVECTA_PLUGIN(HeatTransfer, "heat transfer",
                "Conduction of heat, and advection where there is flow.");

} // namespace
} // namespace convecta
