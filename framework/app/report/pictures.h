// The fields and the mesh as pictures for the report.
#pragma once

#include "app/report/raster.h"
#include "assembly/system.h"

namespace convecta::internal {

struct Gallery {
  std::string view;              ///< A sentence on what is seen.
  std::vector<Picture> pictures; ///< On the first rank. The mesh comes last.
};

/// Those of the first few arrays, with the magnitude for a vector. Collective.
Gallery draw_fields(const System &system, const Values &x, std::size_t most_arrays);

} // namespace convecta::internal
