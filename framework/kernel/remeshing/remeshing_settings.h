// The section Remeshing.
#pragma once

#include "plugins/plugin_set.h"

namespace convecta::internal {

struct RemeshingSettings {
  /// Throws if the case cannot be remeshed.
  RemeshingSettings(Section &section, const Scope &scope, const PluginSet &plugins);

  Origin origin;
  Scope::Function size; ///< Of x, y and t.
  double greatest_distortion, smallest_size, greatest_turn, triangles_across;
};

} // namespace convecta::internal
