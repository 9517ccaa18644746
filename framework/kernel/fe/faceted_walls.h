// A field that must be tangent to a polygon does not tend to the one on the round wall that the
// polygon stands for. Each vertex holds it back, and more so on a finer mesh (Babuska's paradox).
#pragma once

#include "fe/face_conditions.h"

namespace convecta::internal {

/// The conditions that make a field tangent to many flat faces at shallow angles. Collective.
std::vector<const Instance<BoundaryCondition> *>
conditions_on_facets(const Discretization &discretization, const PluginSet &plugins,
                     const std::vector<Prescription> &prescriptions);

} // namespace convecta::internal
