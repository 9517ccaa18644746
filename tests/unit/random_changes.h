// Seeded refinement, coarsening and changes of degree.
#pragma once

#include "adaptivity/planning.h"

#include <random>

namespace convecta::internal {

/// The wishes depend on the cell and not on its rank. Degrees may jump by any amount.
inline std::vector<Change> random_changes(const LocalMesh &local, unsigned seed) {
  const auto dice = [&](const CellId &id, unsigned sides) {
    return static_cast<unsigned>(std::mt19937(KeyHash()(id.key()) + seed)() % sides);
  };
  std::vector<Change> changes;
  for (const Cell &cell : local.cells) {
    const bool merges = cell.id.level > 0 && dice(cell.id.parent(), 7) < 3;
    const bool splits = dice(cell.id, local.dim == 2 || cell.id.level == 0 ? 3 : 16) == 0;
    changes.push_back({splits ? 1 : merges ? -1 : 0, cell.degree});
  }
  reconcile(local, changes);
  for (std::size_t i = 0; i < changes.size(); ++i)
    if (changes[i].step >= 0)
      changes[i].degree = 2 + dice(local.cells[i].id, 1000) / 16 % (local.dim == 2 ? 6 : 3);
  return changes;
}

} // namespace convecta::internal
