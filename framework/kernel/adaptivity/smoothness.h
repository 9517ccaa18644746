// How fast the Legendre modes of a solution decay on each cell.
#pragma once

#include "solvers/discrete_problem.h"

namespace convecta::internal {

/// That of the evolving field whose highest modes are largest.
struct Spectrum {
  double top = 0;   ///< The size of those modes, over the field's range.
  double decay = 0; ///< From one degree to the next. It is 0 where there is no telling.
};

/// Collective.
std::vector<Spectrum> spectra(const DiscreteProblem &discrete);

} // namespace convecta::internal
