// For a law that needs temperatures on an absolute scale.
#pragma once

#include <convecta/advanced/inspector.h>

namespace convecta {

/// A warning for an Inspector, or nothing. A small undershoot beside a cold wall passes.
inline std::string unless_absolute(Solution &solution, Domain domain, Field<Scalar> T) {
  constexpr double most_undershoot = 1e-3; // Of the root mean square.
  const Real below = solution.integral(
                 domain, [&](const Point &at) { return pow(min(at.value(T), 0), 2); }),
             all = solution.integral(domain, [&](const Point &at) { return pow(at.value(T), 2); });
  return below > most_undershoot * most_undershoot * all
             ? "The temperature is below zero here, but this model needs an absolute scale, such "
               "as kelvin."
             : "";
}

} // namespace convecta
