// Tells whether the input of a run has changed.
#pragma once

#include "app/command_line.h"

namespace convecta::internal {

/// A hash of the case, the options, and the files that they name.
std::string fingerprint_of_input(const CommandLine &command_line);

/// A hash of these values for --set, and of the files that they name.
std::string fingerprint_of_values(const std::vector<std::string> &assignments);

} // namespace convecta::internal
