// An entry that is an expression in the time t alone, with what an integrator must not step over.
#pragma once

#include <convecta/parameters.h>
#include <convecta/real.h>

#include <array>

namespace convecta {
inline namespace advanced {

struct TimeFunction {
  TimeFunction() = default;

  /// Reads the entry, and examines it from t = 0 to the end.
  TimeFunction(Parameters &in, const std::string &name, double end);

  std::function<Real(const Real &time)> value;

  /// Its jumps and kinks in order, each as the nearest times on its two sides.
  std::vector<std::array<double, 2>> breaks;

  std::vector<double> peaks; ///< The times of its local extremes, in order.
};

} // namespace advanced
} // namespace convecta
