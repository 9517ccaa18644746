// convecta sweep: one case for many values, each run in a process and a folder of its own.
#pragma once

#include "app/command_line.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Returns whether the checks of all runs hold. Throws, once all is written, if one has failed.
bool run_sweep(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
