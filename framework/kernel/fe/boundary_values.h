// From what is prescribed face by face to constraints on which all ranks agree.
#pragma once

#include "fe/constraints.h"
#include "fe/face_conditions.h"
#include "fe/mortar.h"

namespace convecta::internal {

/// The scratches must hide their fields. Collective.
Constraints boundary_constraints(const Placement &placement, const PluginSet &plugins,
                                 const PointScratches &scratches,
                                 const std::vector<Prescription> &prescriptions,
                                 const Mortar &mortar);

} // namespace convecta::internal
