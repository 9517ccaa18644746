// The state from which iterations start.
#pragma once

#include "discretization/face_conditions.h"

namespace convecta::internal {

/// See Point::typical. Zero for vector fields. Collective.
std::vector<double> typical_values(const Discretization &discretization, const Model &model,
                                   const std::vector<Prescription> &prescriptions);

/// The initial conditions where the case has them, and else the typical values. Collective.
Values initial_state(const Discretization &discretization, const Model &model,
                     const std::vector<double> &typical);

} // namespace convecta::internal
