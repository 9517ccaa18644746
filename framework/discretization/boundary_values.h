// From what is prescribed face by face to constraints on which all ranks agree.
#pragma once

#include "discretization/constraints.h"
#include "discretization/face_conditions.h"

namespace convecta::internal {

/// Collective.
Constraints boundary_constraints(const Discretization &discretization,
                                 const std::vector<Prescription> &prescriptions);

} // namespace convecta::internal
