// The entry Start from, for a transient case.
#pragma once

#include "app/runs/restart.h"

namespace convecta::internal {

/// Overwrites the initial state with the stored fields. Of a field that stands for a quantity, it
/// is the quantity that is kept, or else there is a warning. Collective.
void take_stored_fields(const Restart &restart, DiscreteProblem &discrete, Log &log);

} // namespace convecta::internal
