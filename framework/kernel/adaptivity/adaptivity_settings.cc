#include "adaptivity/adaptivity_settings.h"

#include "mesh/forest.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

AdaptivitySettings::AdaptivitySettings(Section &section, const Scope &scope,
                                       const ProblemSettings &problem_settings, unsigned base_level)
    : lowest_level(base_level), lowest_degree(problem_settings.degree) {
  Reader reader(section, scope);
  Parameters in(reader);
  const std::string strategy =
      in.choice("Strategy", "Halve cells, raise their degrees, or both.", {"h", "p", "hp"});
  changes_levels = strategy != "p";
  changes_degrees = strategy != "h";
  tolerance = in.optional_number("Tolerance", "", "The relative error to stop at.", positive);
  most_unknowns = in.optional_number("Maximum unknowns", "", "No mesh has more.", at_least(1))
                      .value_or(HUGE_VAL);
  unknowns_origin = reader.origin_of("Maximum unknowns");
  const bool has_limit = tolerance || std::isfinite(most_unknowns);
  cycles = in.integer("Cycles", "The most meshes for one state.", has_limit ? 100 : 5, at_least(1));

  const int depth = static_cast<int>(deepest_level(problem_settings.dimension) - base_level);
  highest_level = base_level + in.integer("Maximum refinements", "Beyond the Global refinements.",
                                          depth, between(0, depth));
  top_degree = in.integer(
      "Maximum degree", "Of any cell.",
      std::max(problem_settings.dimension == 2 ? 8 : 5, static_cast<int>(problem_settings.degree)),
      between(problem_settings.degree, highest_degree));
  refine_fraction =
      in.number("Refine fraction", "",
                "The share of the squared indicators whose cells are refined.", 0.6, {0, 1, true});
  coarsens = in.flag("Coarsening", "Undo refinements that are no longer needed.", true);
  smooth_decay =
      in.number("Smoothness", "", "Where modes decay by a lower ratio, the degree is raised.", 0.2,
                between(0, 1));
  goal = in.text("Goal", "The result whose error is to be controlled.", "");
  goal_origin = reader.origin_of("Goal");

  if (problem_settings.start_time) {
    interval =
        in.integer("Interval", "The time steps between changes of the mesh.", 5, at_least(1));
    if (!goal.empty())
      in.reject("Goal", refusal("Goal", "Time"));
    if (!has_limit && changes_levels && !in.is_set("Maximum refinements"))
      in.reject("Tolerance", "A transient case would refine without end. Give a Tolerance, Maximum "
                             "unknowns or Maximum refinements.");
  }
  if (Section &indicators = section.enter("Indicators"); indicators.sections.empty())
    indicators.open(goal.empty() ? "kelly" : "goal oriented", section.origin);
  section.reject_unread(false);
}

void AdaptivitySettings::find_goal(const PluginSet &plugins) {
  if (!goal.empty())
    goal = plugins.number_result(goal, goal_origin).name;
}

} // namespace convecta::internal
