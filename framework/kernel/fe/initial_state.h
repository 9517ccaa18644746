// The values that the user gives to whole fields, and the state from which iterations start.
#pragma once

#include "fe/constraints.h"
#include "fe/face_conditions.h"

namespace convecta::internal {

/// See Point::typical. Zero for vector fields. Collective.
std::vector<double> typical_values(const Discretization &discretization, const PluginSet &plugins,
                                   const std::vector<Prescription> &prescriptions);

/// See Setup::give. Collective.
void constrain_given_fields(const Discretization &discretization, const PluginSet &plugins,
                            const PointScratches &scratches, Constraints &constraints);

/// The initial conditions where the case has them, and else the typical values. Collective.
Values initial_state(const Discretization &discretization, const PluginSet &plugins,
                     const std::vector<double> &typical);

} // namespace convecta::internal
