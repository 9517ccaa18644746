// Between unknowns and the quantities that they stand for; see Setup::represent. All is collective.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// The state in which each field that has a quantity holds that. It is converted node by node.
Values to_quantities(const System &system, const Values &x);

/// The way back. It gives NaN where no unknown has that quantity.
Values from_quantities(const System &system, const Values &quantities);

/// Converts the fields whose initial value is that of their quantity, and throws if it cannot.
Values with_initial_quantities(const System &system, const Values &x);

} // namespace convecta::internal
