// The syntax of .prm files and of --set.
#pragma once

#include "input/section.h"

#include <convecta/advanced/files.h>

namespace convecta::internal {

/// Reads a file and those that it includes.
Section read_prm_file(const std::string &path);

/// Reads text as if it stood in a file of this name.
Section read_prm_text(const std::string &text, const std::string &path);

/// Applies "Section/Entry=value". A bare name is a constant, or else a top-level entry.
void apply_override(Section &root, const std::string &assignment);

} // namespace convecta::internal
