// The essential conditions on a field of Setup::flux_unknown. They follow from the natural ones of
// its primal field: f1 . n + f0 = 0  in each direction that no condition holds.
#pragma once

#include "fe/constraints.h"
#include "fe/face_conditions.h"

namespace convecta::internal {

/// The scratches must hide their fields. Collective.
void constrain_flux(const Placement &placement, const PluginSet &plugins,
                    const PointScratches &scratches, const std::vector<Prescription> &prescriptions,
                    unsigned field, Constraints &constraints);

} // namespace convecta::internal
