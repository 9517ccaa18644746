// Which cells meet the criterion of a plugin that has called Setup::remove_cells.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// Returns what Mesh::dead_cells gains, and sets Point::is_dying. Collective.
std::map<Key, unsigned> find_dying_cells(const System &system, const Values &x,
                                         unsigned base_level);

} // namespace convecta::internal
