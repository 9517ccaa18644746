#include "assembly/live_inputs.h"

#include <convecta/advanced/dense.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace convecta::internal {

LiveInputs::LiveInputs(std::size_t n_inputs)
    : is_live(n_inputs), columns(n_inputs), weights(n_inputs) {
  narrow();
}

void LiveInputs::widen() {
  std::iota(columns.begin(), columns.end(), 0);
  std::fill(weights.begin(), weights.end(), 1);
  columns_in_use = columns.size();
  n_idle = 0;
}

void LiveInputs::narrow() {
  const std::size_t n_live = std::count(is_live.begin(), is_live.end(), 1);
  if (padded(n_live + 1, Real::n_lanes) >= padded(is_live.size(), Real::n_lanes))
    return widen();
  std::minstd_rand generator; // NOLINT(cert-msc32-c,cert-msc51-cpp): runs are to repeat.
  std::size_t next = 0;
  for (std::size_t input = 0; input < is_live.size(); ++input) {
    columns[input] = is_live[input] != 0 ? next++ : n_live;
    weights[input] = is_live[input] != 0 ? 1 : std::uniform_real_distribution(1.0, 2.0)(generator);
  }
  columns_in_use = n_live + 1;
  n_idle = is_live.size() - n_live;
}

} // namespace convecta::internal
