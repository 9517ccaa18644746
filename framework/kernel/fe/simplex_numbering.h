// The Lagrange elements of degree 1 and 2 on triangles and tetrahedra.
//
// A simplex is kept as its quadrilateral or hexahedral pieces. On each, a polynomial of the simplex
// is one of the piece too, of the same degree. So the unknowns are those at the simplex's vertices
// and edges, and all other nodes of the pieces are derived from them.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

/// Throws for a field that simplices cannot have. Collective.
NodeNumbers number_simplex_nodes(const LocalMesh &mesh, const Space &space, const FieldInfo &info);

} // namespace convecta::internal
