#include "seeds.h"

namespace convecta {
namespace {

constexpr double most_tracers = 2e7;

/// Van der Corput's sequence: the digits of i, mirrored at the point.
double mirrored(std::size_t i, std::size_t base) {
  double sum = 0, weight = 1;
  for (; i > 0; i /= base) {
    weight /= static_cast<double>(base);
    sum += weight * static_cast<double>(i % base);
  }
  return sum;
}

} // namespace

Seeds::Seeds(Setup &setup)
    : dim(setup.dimension()),
      listed(setup.numbers("Points", "m",
                           "Where they start: the coordinates of one after the other.", 0, "")),
      lower(
          setup.numbers("Lower corner", "m", "Of a box for the Count, which may be flat.", 0, "")),
      upper(setup.numbers("Upper corner", "m", "By default the box is that around the fluid.", 0,
                          "")),
      count(setup.integer("Count", "So many are spread over the box, in place of Points.", 0,
                          between(0, most_tracers))) {
  setup.require(listed.empty() != (count == 0), "Points", "Give either Points or a Count.");
  setup.require(listed.size() % dim == 0, "Points",
                "Each point needs " + std::to_string(dim) + " coordinates.");
  setup.require(lower.size() == upper.size() &&
                    (lower.empty() || (count > 0 && lower.size() == dim)),
                "Upper corner", "A box needs all coordinates of both corners, and a Count.");
  count += listed.size() / dim;
}

/// Hammersley's points. They are evenly spaced along the first direction in which the box is not
/// flat.
std::vector<Triple> Seeds::places(const LocalFlow &flow) const {
  std::vector<Triple> all(count);
  std::size_t n_directions = 0;
  for (unsigned d = 0; d < dim; ++d) {
    const double from = lower.empty() ? flow.low[d] : lower[d],
                 to = upper.empty() ? flow.high[d] : upper[d];
    n_directions += from != to ? 1 : 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double share = n_directions <= 1
                               ? (0.5 + static_cast<double>(i)) / static_cast<double>(count)
                               : mirrored(i + 1, n_directions);
      all[i][d] = are_listed() ? listed[i * dim + d] : from + share * (to - from);
    }
  }
  return all;
}

} // namespace convecta
