// The Laplacians of the shape functions on a curved cell.
#pragma once

#include "mesh/cell_map.h"

namespace convecta::internal {

/// Fills a padded row over the shapes for each point. `points` are the rule's on this cell.
void shape_laplacians(const CellShape &shape, const Rule &rule,
                      const std::vector<MappedPoint> &points, Basis basis, PaddedArray &rows);

} // namespace convecta::internal
