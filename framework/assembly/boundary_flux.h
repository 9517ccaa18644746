// The consistent flux: integrals of f1 . n that are taken from the residual.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// The flux of each component of a field through some faces of a part of the mesh. `zones` flags
/// that part, and `faces` the faces. Collective.
std::vector<double> boundary_flux(const System &system, const Values &x, unsigned field,
                                  const std::vector<char> &zones, const std::vector<char> &faces);

} // namespace convecta::internal
