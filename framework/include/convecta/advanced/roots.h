// Roots of a function of one number, for a law that is implicit at a point.
#pragma once

#include <convecta/real.h>

#include <algorithm>

namespace convecta::roots {

struct Sample {
  double x, value;
};

/// Moves two samples toward the root between them, by false position and bisection in turn, until
/// `is_enough(a, b, latest)`. Returns the latest. If their signs do not differ, that is b, or a if
/// that is a root.
template <class Function, class Test>
Sample narrow(const Function &f, Sample a, Sample b, const Test &is_enough) {
  constexpr unsigned most_steps = 30;
  for (unsigned i = 0; i < most_steps && a.value * b.value < 0; ++i) {
    const double share = i % 2 == 0 ? a.value / (a.value - b.value) : 0.5;
    const double x = a.x + share * (b.x - a.x);
    const Sample latest = {x, f(x)};
    (latest.value * a.value > 0 ? a : b) = latest;
    if (is_enough(a, b, latest))
      return latest;
  }
  return a.value == 0 ? a : b;
}

/// Newton's method for a function from Real to Real, until a step is no longer than the tolerance.
/// That last step gives the root its derivatives by whatever the function depends on. No step goes
/// more than half of the way to `lowest`. The result is NaN if it does not converge.
template <class Function>
Real newton(const Function &f, double x, double tolerance, double lowest = -HUGE_VAL) {
  constexpr unsigned most_steps = 50;
  for (unsigned i = 0; i < most_steps; ++i) {
    const Real here = f(Real(x));
    const Real step = here / (f(Real(x, Real::Lanes{1})) - here).derivatives()[0];
    if (std::abs(step.value()) <= tolerance)
      return x - step;
    x = std::max(x - step.value(), (x + lowest) / 2);
  }
  return NAN;
}

} // namespace convecta::roots
