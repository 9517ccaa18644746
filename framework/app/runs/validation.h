// The checks of a case that need its unknowns. They come before any output is replaced.
#pragma once

#include "app/case.h"

namespace convecta::internal {

/// Throws for the bad input that only shows when results and indicators are computed. Collective.
void validate_problem(const Case &problem, const DiscreteProblem &discrete, Log &log);

} // namespace convecta::internal
