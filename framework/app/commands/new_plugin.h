// convecta new-plugin: a copy of one of the examples under the user's name.
#pragma once

#include "runtime/log.h"

namespace convecta::internal {

/// Writes a source file and a case into the working folder, and replaces no file.
void write_new_plugin(const std::string &kind, const std::string &name, Log &log);

} // namespace convecta::internal
