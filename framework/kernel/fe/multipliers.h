// A field of BoundarySetup::multiplier lives on the cells along its condition's boundaries. Its
// nodes off the faces are held at zero.
#pragma once

#include "fe/constraints.h"
#include "fe/face_conditions.h"

namespace convecta::internal {

/// The constraints must hold those of the target. Collective.
void constrain_multiplier(const Placement &placement, const PluginSet &plugins,
                          const std::vector<Prescription> &prescriptions, unsigned field,
                          Constraints &constraints);

} // namespace convecta::internal
