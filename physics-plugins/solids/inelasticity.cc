#include "inelasticity.h"

#include <convecta/advanced/text.h>

namespace convecta {

Inelasticity::Inelasticity(Setup &setup, std::optional<Field<Vector>> carrier)
    : yield_laws(setup.laws<YieldLaw>(
          "Plasticity", "It is a yield law, such as von mises. It may be left out.", false)),
      creep_laws(setup.laws<CreepLaw>(
          "Creep", "It is a creep law, such as norton. It may be left out.", false)),
      is_convected(carrier.has_value()) {
  if (!yield_laws.all.empty())
    plastic = setup.internal_state<Scalar>("plastic strain", "", {}, carrier);
  if (!creep_laws.all.empty())
    creep = setup.internal_state<Scalar>("creep strain", "", {}, carrier);
  FieldOptions uncontrolled;
  uncontrolled.evolves = false;
  if (exists())
    work = setup.internal_state<Scalar>("plastic work", "J/m^3", uncontrolled, carrier);
  if (std::any_of(yield_laws.all.begin(), yield_laws.all.end(),
                  std::mem_fn(&YieldLaw::hardens_kinematically)))
    centre = setup.internal_state<SymmetricTensor>("back stress", "Pa", uncontrolled, carrier);
}

double Inelasticity::scheme_step(const Point &at) {
  double sum = 0;
  for (unsigned k = 0; k < at.n_past_states(); ++k)
    sum -= at.past_weight(k);
  return sum > 0 ? 1 / sum : 0;
}

/// Between the integration points, the polynomial of a strain may dip below zero.
ReturnMapping
Inelasticity::mapping(const Point &at, const SymmetricTensor &trial,
                      std::function<SymmetricTensor(const SymmetricTensor &)> stress_of) const {
  ReturnMapping result = {at, std::move(stress_of), trial,
                          at.time_step() > 0 && follows_scheme(at) ? scheme_step(at)
                                                                   : at.time_step()};
  if (yield_laws.exists(at)) {
    result.yield_law = yield_laws.all[yield_laws.index(at)];
    result.plastic = {plastic, std::max(start_of(at, plastic).value(), 0.0)};
    result.centre = centre ? start_of(at, *centre) : SymmetricTensor();
  }
  if (creep_laws.exists(at)) {
    result.creep_law = creep_laws.all[creep_laws.index(at)];
    result.creep = {creep, std::max(start_of(at, creep).value(), 0.0)};
  }
  return result;
}

Real Inelasticity::power(const Point &at, const ReturnMapping::Result &result) const {
  if (at.n_past_states() == 0)
    return 0;
  return frozen(at.rate(work)) +
         (start_of(at, work) - frozen(at.value(work)) + result.work) / scheme_step(at);
}

void Inelasticity::advance(const Point &at, const ReturnMapping::Result &result,
                           Residual &change) const {
  const auto gain = [&](Field<Scalar> state, const Real &amount) {
    change.value(state) += start_of(at, state) - at.value(state) + amount;
  };
  gain(work, result.work);
  if (yield_laws.exists(at))
    gain(plastic, result.plastic);
  if (creep_laws.exists(at))
    gain(creep, result.creep);
  if (centre && yield_laws.exists(at))
    change.value(*centre) += result.centre - at.value(*centre);
}

std::string
Inelasticity::explain_failure(Solution &solution, Domain own,
                              const std::function<SymmetricTensor(const Point &)> &stress) const {
  constexpr double at_yield = 0.98;
  if (yield_laws.all.empty())
    return "";
  const Real share = solution.mean(own, [&](const Point &at) {
    const ReturnMapping here = mapping(at, {}, nullptr);
    return here.yield_law != nullptr &&
                   here.yield_law->equivalent_stress(at, stress(at) - here.centre) >=
                       at_yield * here.yield_stress(0)
               ? 1
               : 0;
  });
  if (share == 0)
    return "";
  return formatted(
      "The solid is at its yield stress on %.3g %% of its volume. If a load drives it, "
      "that is the limit load, beyond which only a given displacement has a solution.",
      100 * share.value());
}

} // namespace convecta
