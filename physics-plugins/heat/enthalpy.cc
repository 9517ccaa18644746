#include "enthalpy.h"

#include <convecta/sums.h>

namespace convecta {

Enthalpy::Enthalpy(Setup &setup, Field<Scalar> T)
    : carrier(setup), T(T),
      rho(setup.property("Density", "kg/m^3", "Mass per volume.", non_negative)),
      c(setup.property("Specific heat", "J/(kg K)", "Heat per mass and degree.", non_negative)),
      total(setup.sum(sum_names::heat_capacity)),
      carried(setup.sum(sum_names::carried_heat_capacity)), stored_heat(T), carried_heat(T) {
  for (const char *name : {sum_names::heat_capacity, sum_names::carried_heat_capacity})
    setup.add_to_sum(name, [this](const Point &at) { return rho(at) * c(at); });
  setup.add_to_sum(sum_names::carried_enthalpy, [this, T](const Point &at) {
    if (!carried.may_change(at))
      return carried(at) * at.value(T);
    return carried_heat(at, at.typical(T),
                        [&] { return carried_capacity(at, at.value(carrier.gas_density)); });
  });
  setup.conserve(T, [this, T](const Point &at) {
    if (!carrier.is_gas(at) && !total.may_change(at))
      return total(at) * (at.value(T) - at.typical(T));
    return stored_heat(at, at.typical(T),
                       [&] { return capacity(at, at.value(carrier.gas_density)); });
  });
}

Real Enthalpy::carried_capacity(const Point &at, const Real &density) const {
  return carrier.is_gas(at) ? carried(at) * density / rho(at) : carried(at);
}

Real Enthalpy::capacity(const Point &at, const Real &density) const {
  if (!carrier.is_gas(at))
    return total(at);
  return total(at) + carrier.share(at) * (carried_capacity(at, density) - carried(at));
}

Real Enthalpy::storage(const Point &at) const {
  if (at.n_past_states() == 0 || (!carrier.is_gas(at) && !total.may_change(at)))
    return total(at) * at.rate(T);
  const Field<Scalar> density = carrier.gas_density;
  return stored_heat.rate(at, [&](int state) {
    return capacity(at, state < 0 ? at.value(density) : at.past_value(density, state));
  });
}

/// Between the typical temperature and the present one, by Gauss's rule. Where a property has no
/// value that far, the present capacity serves.
Real Enthalpy::mean_carried_capacity(const Point &at) const {
  const Real present = carried(at), density = rho(at), rise = at.value(T) - at.typical(T);
  if (!carried.may_change(at))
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
  Real term =
      (at.n_past_states() > 0 ? carried_capacity(at, at.value(carrier.gas_density)) : carried(at)) *
      (at.lagged(carrier.flux(at)) * at.gradient(T));
  if (theta != 0) {
    const Real mean = mean_carried_capacity(at);
    term += theta * mean * (at.value(T) - at.typical(T)) * at.lagged(carrier.excess(at));
  }
  return term;
}

} // namespace convecta
