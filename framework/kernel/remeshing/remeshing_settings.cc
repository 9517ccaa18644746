#include "remeshing/remeshing_settings.h"

namespace convecta::internal {

RemeshingSettings::RemeshingSettings(Section &section, const Scope &scope, const PluginSet &plugins)
    : origin(section.origin) {
  Reader reader(section, scope);
  Parameters in(reader);
  const std::string text =
      in.text("Size", "The longest edge of a triangle on the boundaries, in x, y and t.");
  size = scope.function(text, reader.origin_of("Size"), {"x", "y", "t"});
  greatest_distortion = in.number(
      "Distortion", "", "The mesh is made anew when a cell is stretched or sheared by this factor.",
      2.5, at_least(1.1));
  smallest_size =
      in.number("Smallest size", "m", "By default a hundredth of the Size.", 0, non_negative);
  greatest_turn =
      M_PI / 180 *
      in.number("Turn", "degree", "Of a curve along one edge, at most.", 20, between(1, 60));
  triangles_across =
      in.number("Triangles across", "", "A narrow part, at least.", 1.5, non_negative);
  section.reject_unread();

  const auto refuse = [&](const std::string &feature) {
    throw InputError(origin, refusal("Remeshing", feature));
  };
  if (plugins.dimension == 3 || !plugins.start_time)
    refuse("3D or steady case");
  if (!plugins.mesh_motion())
    throw InputError(origin, "This needs a mesh smoothing under Physics.");
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    if (condition.requests.is_periodic || condition.requests.is_tie)
      refuse("periodic pair or tie");
  for (const Instance<Physics> &instance : plugins.physics)
    if (!instance.requests.given.empty() || !instance.requests.point_constraints.empty())
      refuse("given motion or flow");
    else if (instance.requests.place)
      refuse("term at a point");
    else if (instance.requests.removal)
      refuse("element death");
}

} // namespace convecta::internal
