// The components of an edge element are those along the reference directions s of its cell:
//   u_i = sum over a of  (ds_a / dx_i) U_a.
// The derivative of that factor is symmetric, so leaving it out does not change the curl.
#pragma once

#include "mesh/cell_map.h"
#include "plugins/point_scratch.h"

namespace convecta::internal {

/// Turns the state of the edge elements into components along x, y and z.
void turn_edge_fields(PointScratch &scratch, const MappedPoint &point);

/// Turns their terms back.
void turn_edge_terms(PointScratch &scratch, const MappedPoint &point);

} // namespace convecta::internal
