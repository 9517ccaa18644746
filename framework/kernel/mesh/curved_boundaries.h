// The section Mesh/Curved boundaries, which bends trees so that named faces lie on given surfaces.
#pragma once

#include "mesh/base_geometry.h"
#include "mesh/transform.h"
#include "plugins/plugin_set.h"

namespace convecta::internal {

/// The surfaces are those of the mesh before its Transform, and the boundaries are named after it.
void curve_boundaries(Section &section, PluginSet &context, const Labelling &boundaries,
                      const Transform &transform, const Forest &forest, BaseGeometry &geometry);

} // namespace convecta::internal
