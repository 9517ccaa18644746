// convecta view: a run in ParaView, or as a picture.
#pragma once

#include "app/command_line.h"
#include "runtime/log.h"

namespace convecta::internal {

void view_run(const CommandLine &command_line, Log &log);

} // namespace convecta::internal
