// convecta --json: every entry that a parameter file can have.
#pragma once

#include <string>

namespace convecta::internal {

/// Collective.
std::string parameters_as_json();

} // namespace convecta::internal
