// convecta mesh FILE
#pragma once

#include "app/command_line.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Each --set is a constant for a script. Collective.
void show_mesh_file(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
