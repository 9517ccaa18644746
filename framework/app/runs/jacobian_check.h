// Compares each plugin's derivatives with finite differences.
#pragma once

#include "assembly/system.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Logs one line for each physics, material law and boundary condition. True if all agree.
bool check_jacobian(System &system, Log &log);

} // namespace convecta::internal
