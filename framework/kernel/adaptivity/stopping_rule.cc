#include "adaptivity/stopping_rule.h"

namespace convecta::internal {
namespace {

/// At a singularity, one more degree finds as little as a quarter of the error.
constexpr double greatest_shortfall = 4;

constexpr double most_idle_cycles = 4;

} // namespace

bool StoppingRule::accepts(const Assessment &present) const {
  if (!present.goal)
    return present.is_accurate;
  if (!last)
    return false;
  const GoalEstimate &goal = *present.goal;

  // If the goal has moved by more than the estimate has fallen, the estimate is that much too
  // small.
  const bool has_fallen =
      goal.error * last->error > 0 && std::abs(goal.error) < std::abs(last->error);
  const double shortfall = has_fallen
                               ? std::clamp((goal.value - last->value) / (last->error - goal.error),
                                            1.0, greatest_shortfall)
                               : 1;
  const double bound = shortfall * std::abs(goal.error) + goal.front_error +
                       (present.is_too_regularized() ? 0 : std::abs(goal.regularization_error));
  const double disagreement = std::abs(goal.value + goal.error - last->value - last->error);
  return std::max(bound, disagreement) <= present.allowed;
}

void StoppingRule::remember(const Assessment &present, std::size_t n_unknowns) {
  if (!goes_round())
    n_idle_cycles = static_cast<double>(n_unknowns) > most_unknowns ? 0 : n_idle_cycles + 1;
  most_unknowns = std::max(most_unknowns, static_cast<double>(n_unknowns));
  if (present.goal)
    last = {present.goal->value, present.goal->error};
}

bool StoppingRule::goes_round() const { return n_idle_cycles >= most_idle_cycles; }

void StoppingRule::save(Archive &archive) const {
  archive.numbers["steady/growth"] = {most_unknowns, n_idle_cycles};
  if (last)
    archive.numbers["steady/last cycle"] = {last->value, last->error};
}

void StoppingRule::restore(const Archive &archive) {
  if (archive.has("steady/growth")) {
    most_unknowns = archive.number("steady/growth");
    n_idle_cycles = archive.numbers.at("steady/growth").at(1);
  }
  if (archive.has("steady/last cycle"))
    last = {archive.number("steady/last cycle"), archive.numbers.at("steady/last cycle").at(1)};
}

} // namespace convecta::internal
