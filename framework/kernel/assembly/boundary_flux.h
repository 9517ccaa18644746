// The consistent flux: integrals of f1 . n that are taken from the residual.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// The derivative of a result.
struct Sensitivity {
  /// With respect to each node, as this rank's part of a sum.
  Values gradient;
  /// The test function with which fluxes were taken from the residual.
  Values test_function;
};

/// The flux of each component of a field through some faces of a part of the mesh. `zones` flags
/// that part, and `faces` the faces. To a `sensitivity` it adds that of the components times
/// `weights`. Collective.
std::vector<double> boundary_flux(const System &system, const Values &x, unsigned field,
                                  const std::vector<char> &zones, const std::vector<char> &faces,
                                  Sensitivity *sensitivity = nullptr, const Place &weights = {});

} // namespace convecta::internal
