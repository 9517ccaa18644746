// From indicators to the changes of a mesh, which do not depend on the number of ranks.
#pragma once

#include "adaptivity/adaptivity_settings.h"
#include "solvers/discrete_problem.h"

namespace convecta::internal {

struct Plan {
  std::vector<Change> changes;
  bool is_empty = true;
  bool is_capped = false; ///< Whether Maximum unknowns has cut it short.
  double disturbance = 0; ///< The greatest Spectrum::top of the cells that change.
};

/// A steady solution is improved by a share of its error. A moving one is held at the tolerance, if
/// there is one. Collective.
Plan plan_changes(const AdaptivitySettings &settings, const DiscreteProblem &discrete,
                  const PerCell &indicators, bool is_moving);

/// Adds to the wanted changes, or drops merges, until cells that touch differ by at most one level.
/// Degrees are raised to within one of their neighbours. Collective.
void reconcile(const LocalMesh &mesh, std::vector<Change> &changes);

} // namespace convecta::internal
