// Plugins keep their constants as plain numbers, so a derivative by one is a central difference.
#pragma once

#include <cmath>

namespace convecta::analyses {

/// About the cube root of round-off, which balances that against the error of the difference.
constexpr double relative_difference_step = 1e-5;

inline double difference_step(double value, double size_at_zero = 1) {
  return relative_difference_step * (value != 0 ? std::abs(value) : size_at_zero);
}

} // namespace convecta::analyses
