// The sizes of the parts of the mesh on which plugins act.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// See Point::boundary_area. Collective.
double area_of(const System &system, const Instance<BoundaryCondition> &condition);

/// See Setup::volume_integral. Collective.
std::vector<double> volume_integrals(const System &system);

/// See Point::dead_volume.
double dead_volume(const LocalMesh &mesh);

} // namespace convecta::internal
