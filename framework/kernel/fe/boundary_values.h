// From what is prescribed face by face to constraints on which all ranks agree.
#pragma once

#include "fe/constraints.h"
#include "fe/face_conditions.h"
#include "fe/mortar.h"

namespace convecta::internal {

/// The scratches must hide their fields. The `held` unknowns get those values, whatever the
/// conditions say. Collective.
Constraints boundary_constraints(const Placement &placement, const PluginSet &plugins,
                                 const PointScratches &scratches,
                                 const std::vector<Prescription> &prescriptions,
                                 const Mortar &mortar, const std::map<unsigned, double> &held);

} // namespace convecta::internal
