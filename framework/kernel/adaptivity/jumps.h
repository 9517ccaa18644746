// The jumps of quantities between neighbouring cells, of any levels and on any ranks.
#pragma once

#include "results/selected_cells.h"

namespace convecta::internal {

/// See Survey::squared_jumps. Collective.
PerCell squared_jumps(const LocalMesh &mesh, CellValues &values, const Values &x,
                      const SelectedCells &cover, const std::vector<Survey::Jump> &jumps);

} // namespace convecta::internal
