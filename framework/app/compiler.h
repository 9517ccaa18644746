// Compiles a plugin's source file when a case names it.
#pragma once

#include <convecta/advanced/errors.h>

namespace convecta::internal {

bool is_source_file(const std::string &path);

/// The path of the library for this source, which is compiled only if it or a header of its own has
/// changed. Any number of processes may call this at once.
std::string compiled_library(const std::string &source, const Origin &asked_at);

} // namespace convecta::internal
