// The section Adaptivity.
#pragma once

#include "plugins/plugin_set.h"

namespace convecta::internal {

struct AdaptivitySettings {
  /// Adds the default indicator to a section that has none.
  AdaptivitySettings(Section &section, const Scope &scope, const ProblemSettings &problem_settings,
                     unsigned base_level);

  /// Gives the goal the spelling of its result, and throws if there is none.
  void find_goal(const PluginSet &plugins);

  bool changes_levels, changes_degrees, coarsens;
  unsigned cycles, interval = 1;
  std::optional<double> tolerance;
  double most_unknowns, refine_fraction, smooth_decay;
  unsigned lowest_level, highest_level, lowest_degree, top_degree;
  std::string goal; ///< Empty if there is none.
  Origin goal_origin, unknowns_origin;
};

} // namespace convecta::internal
