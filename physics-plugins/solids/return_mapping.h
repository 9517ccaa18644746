// One implicit step of plastic flow and creep at a point. With the directions N of their rules,
//   elastic strain = trial strain - dp N_p - dc N_c,
//   equivalent stress = yield stress  if dp > 0,      dc = step * creep rate.
// Newton's method solves these eight equations. Its last step is taken in Real, which gives the
// result its exact derivatives.
#pragma once

#include <convecta/flow_rule.h>

namespace convecta {

struct ReturnMapping {
  struct Result {
    SymmetricTensor strain;      ///< The elastic one. It is NaN if there is no solution.
    Real plastic = 0, creep = 0; ///< The gains of the equivalent strains.
    SymmetricTensor centre = {}; ///< The new one of the yield surface.
    Real work = 0;               ///< What is dissipated in the step.
  };
  Result solve() const;

  /// After a gain of the equivalent plastic strain.
  Real yield_stress(const Real &gain) const { return yield_stress(gain, gain); }

  const Point &at;
  std::function<SymmetricTensor(const SymmetricTensor &)> stress_of;
  SymmetricTensor trial;
  double step; ///< Zero for a sudden load, under which nothing creeps.

  /// A law that is null does not act. The numbers are those of the step's start.
  struct Mechanism {
    Field<Scalar> field = {};
    double strain = 0;
  };
  const YieldLaw *yield_law = nullptr;
  const CreepLaw *creep_law = nullptr;
  Mechanism plastic = {}, creep = {};
  SymmetricTensor centre = {};

private:
  /// The six elastic strains, and then dp and dc.
  using Unknowns = std::array<Real, Real::n_lanes>;

  Real yield_stress(const Real &gain, const Real &gain_for_rate) const;
  Real creep_gain(const Real &stress, const Real &gain) const;
  Result unpack(const Unknowns &x, const SymmetricTensor &stress) const;
  Unknowns misfits(const Unknowns &x, bool yields, bool creeps) const;
  Unknowns first_guess(bool yields, bool creeps) const;
  Result solve(bool yields, bool creeps) const;
};

} // namespace convecta
