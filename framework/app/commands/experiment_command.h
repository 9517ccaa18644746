// convecta EXPERIMENT case.prm
#pragma once

#include "app/command_line.h"
#include "runtime/log.h"

namespace convecta::internal {

/// Writes each curve as a CSV file. Collective; the first rank does the work.
void run_experiment(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
