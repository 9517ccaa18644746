// Dumbbells whose conformation c has a trace below L^2. Their stress is their relaxation.
#pragma once

#include <convecta/polymer.h>

namespace convecta {

class DumbbellLaw : public PolymerLaw {
public:
  explicit DumbbellLaw(Setup &setup)
      : PolymerLaw(setup), L2(per_mode(setup, "Maximum stretch squared", "",
                                       "L^2, the limit of the trace of the conformation.", required,
                                       {3, HUGE_VAL, true})) {}

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &s) const final {
    return stress(at, mode, s);
  }

protected:
  /// L^2 - tr c. Beyond the limit it is NaN, from which the solver backs away.
  Real slack(const Point &at, const Mode &mode, const SymmetricTensor &s) const {
    const Real left = L2(at, mode) - 3 - mode.lambda / mode.eta * trace(s);
    return left > 0 ? left : NAN;
  }

  PerMode L2;
};

} // namespace convecta
