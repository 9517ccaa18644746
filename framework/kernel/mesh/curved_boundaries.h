// The section Mesh/Curved boundaries, which bends trees so that named faces lie on given surfaces.
#pragma once

#include "mesh/base_geometry.h"
#include "plugins/plugin_set.h"

namespace convecta::internal {

void curve_boundaries(Section &section, PluginSet &context, const Labelling &boundaries,
                      const Forest &forest, BaseGeometry &geometry);

} // namespace convecta::internal
