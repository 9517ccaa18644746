// The plasticity and the creep that a solid's materials have, with their equivalent strains and
// their work as internal states.
#pragma once

#include "return_mapping.h"

#include <convecta/postprocessor.h>

namespace convecta {

class Inelasticity {
public:
  /// With a carrier the states are convected.
  explicit Inelasticity(Setup &setup, std::optional<Field<Vector>> carrier = std::nullopt);

  bool exists() const { return !yield_laws.all.empty() || !creep_laws.all.empty(); }
  bool acts(const Point &at) const { return yield_laws.exists(at) || creep_laws.exists(at); }
  bool has_kinematic_hardening() const { return centre.has_value(); }

  /// What a state grows from in this step. Where the material only creeps, that is the
  /// extrapolation which makes the step one of the case's scheme. Plastic flow starts and stops at
  /// once, so it takes backward Euler.
  template <class Kind> Kind start_of(const Point &at, Field<Kind> state) const {
    if (at.time_step() == 0)
      return frozen(at.value(state));
    return follows_scheme(at) ? frozen(at.value(state) - scheme_step(at) * at.rate(state))
                              : at.previous(state);
  }

  ReturnMapping mapping(const Point &at, const SymmetricTensor &trial,
                        std::function<SymmetricTensor(const SymmetricTensor &)> stress_of) const;

  /// The scheme's own rate of the work, so that all of that can become heat at any step.
  Real power(const Point &at, const ReturnMapping::Result &result) const;

  /// For Physics::advance_states.
  void advance(const Point &at, const ReturnMapping::Result &result, Residual &change) const;

  /// For Inspector::explain_failure.
  std::string explain_failure(Solution &solution, Domain own,
                              const std::function<SymmetricTensor(const Point &)> &stress) const;

private:
  bool follows_scheme(const Point &at) const { return !is_convected && !yield_laws.exists(at); }
  /// A rate is the difference from some extrapolation of the past, over this.
  static double scheme_step(const Point &at);

  Laws<YieldLaw> yield_laws;
  Laws<CreepLaw> creep_laws;
  bool is_convected;
  Field<Scalar> plastic = {}, creep = {}, work = {};
  std::optional<Field<SymmetricTensor>> centre;
};

} // namespace convecta
