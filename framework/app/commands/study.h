// convecta study: one case by four ways of refining, side by side.
#pragma once

#include "app/command_line.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Writes study.csv, and the output of each way in a folder of its own. Collective.
void run_study(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
