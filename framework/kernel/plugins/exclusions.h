// The rows of all tables of exclusions.
#pragma once

#include <convecta/advanced/exclusions.h>

namespace convecta::internal {

/// Null if the two may go together. It lasts until a library is loaded.
const Exclusion *find_exclusion(const std::string &one, const std::string &other);

/// As a table in Markdown.
std::string list_exclusions();

} // namespace convecta::internal
