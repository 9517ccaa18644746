// Finds out why the equations are not finite.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// Names a property that is out of its range or a plugin whose terms are not finite, with the place
/// and the inputs. Empty if there is none at this state. Collective.
std::string find_fault(const System &system, const Values &x);

} // namespace convecta::internal
