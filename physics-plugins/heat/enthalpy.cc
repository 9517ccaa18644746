#include "enthalpy.h"

#include <convecta/sums.h>

namespace convecta {

Enthalpy::Enthalpy(Setup &setup, Field<Scalar> T)
    : carrier(setup), plain(setup), T(T), rho(setup.property("Density")), stored_heat(T),
      carried_heat(T) {
  HeatCapacity::state(setup);
  setup.add_to_sum(sum_names::carried_enthalpy, [this, T](const Point &at) {
    if (!plain.carried_may_change(at))
      return plain.carried(at) * at.value(T);
    return carried_heat(at, at.typical(T),
                        [&] { return carried_capacity(at, at.value(carrier.gas_density)); });
  });
  setup.conserve(T, [this, T](const Point &at) {
    if (!carrier.is_gas(at) && !plain.total_may_change(at))
      return plain.total(at) * (at.value(T) - at.typical(T));
    return stored_heat(at, at.typical(T),
                       [&] { return capacity(at, at.value(carrier.gas_density)); });
  });
}

Real Enthalpy::carried_capacity(const Point &at, const Real &density) const {
  return carrier.is_gas(at) ? plain.carried(at) * density / rho(at) : plain.carried(at);
}

Real Enthalpy::capacity(const Point &at, const Real &density) const {
  if (!carrier.is_gas(at))
    return plain.total(at);
  return plain.total(at) + carrier.share(at) * (carried_capacity(at, density) - plain.carried(at));
}

Real Enthalpy::storage(const Point &at) const {
  if (at.n_past_states() == 0 || (!carrier.is_gas(at) && !plain.total_may_change(at)))
    return plain.total(at) * at.rate(T);
  const Field<Scalar> density = carrier.gas_density;
  return stored_heat.rate(at, [&](int state) {
    return capacity(at, state < 0 ? at.value(density) : at.past_value(density, state));
  });
}

/// Between the typical temperature and the present one, by Gauss's rule. Where a property has no
/// value that far, the present capacity serves.
Real Enthalpy::mean_carried_capacity(const Point &at) const {
  const Real present = plain.carried(at), density = rho(at), rise = at.value(T) - at.typical(T);
  if (!plain.carried_may_change(at))
    return present;
  const double offset = std::sqrt(0.15);
  Real mean;
  for (const double place : {0.5 - offset, 0.5, 0.5 + offset}) {
    const auto between = at.suppose_value(T, at.typical(T) + place * rise);
    mean += (place == 0.5 ? 8 : 5) * carried_capacity(at, density) / 18;
  }
  return isfinite(mean) ? mean : present;
}

Real Enthalpy::advection(const Point &at, double theta) const {
  // In a time step the density must be that of the storage. Far from a steady solution, that field
  // would be a poor guide for Newton's method.
  const Real term = (at.n_past_states() > 0 ? carried_capacity(at, at.value(carrier.gas_density))
                                            : plain.carried(at)) *
                    (at.lagged(carrier.flux(at)) * at.gradient(T));
  return theta != 0 ? term + theta * excess_heat(at) : term;
}

Real Enthalpy::excess_heat(const Point &at) const {
  const Real mean = mean_carried_capacity(at);
  return mean * (at.value(T) - at.typical(T)) * at.lagged(carrier.excess(at));
}

MaximumPrinciple Enthalpy::maximum_principle(Property<Tensor> k, double theta) const {
  return {
      [this, k](const Point &at) {
        const Real conductivity = (k(at)[0][0] + k(at)[1][1]) / 2;
        return carrier.flows(at) || at.is_transient()
                   ? conductivity + plain.total(at) * carrier.cell_diffusivity(at)
                   : conductivity;
      },
      [this, theta](const Point &at) { return carrier.flows(at) ? theta * excess_heat(at) : 0; }};
}

} // namespace convecta
