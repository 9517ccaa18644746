// Periodic boundaries, whose matching nodes become one node.
#pragma once

#include "mesh/mesh.h"

namespace convecta::internal {

/// Renumbers the nodes of a space with these degrees on the local cells. Collective.
void join_periodic_nodes(const Model &model, const LocalMesh &mesh,
                         const std::vector<unsigned> &degrees, NodeNumbers &nodes);

bool is_periodic(const Model &model, const LocalMesh &mesh, const Face &face);

} // namespace convecta::internal
