// How accurate a solution is, and where it is not.
#pragma once

#include "adaptivity/goal_estimate.h"

namespace convecta::internal {

struct Assessment {
  PerCell indicators;
  /// The error of the goal, or without one the root of the sum of the squared indicators.
  double estimate;
  bool is_accurate; ///< By this estimate alone.

  std::optional<GoalEstimate> goal = {};
  double allowed = 0; ///< The error of the goal; negative without a Tolerance.

  /// Then no further cycle could tell more.
  bool is_round_off() const {
    constexpr double round_off = 1e-12;
    return goal && std::abs(estimate) <= round_off * std::abs(goal->value);
  }

  /// Then no mesh can meet the Tolerance.
  bool is_too_regularized() const {
    return goal && allowed > 0 && std::abs(goal->regularization_error) > allowed / 2;
  }
};

/// Runs the indicators of the problem's plugins. With a goal, `build_plugins` gives a second such
/// model. Collective.
Assessment assess(const AdaptivitySettings &settings, const SolverSettings &solver,
                  const Mesh &mesh, const DiscreteProblem &discrete,
                  const std::function<std::unique_ptr<PluginSet>()> &build_plugins,
                  const Memories &memories, Log &log);

/// Throws for the bad input that only shows when the indicators run. Collective.
void validate_indicators(const AdaptivitySettings &settings, const DiscreteProblem &discrete);

} // namespace convecta::internal
