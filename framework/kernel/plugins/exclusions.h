// The rows of all tables of exclusions.
#pragma once

#include <convecta/advanced/exclusions.h>

namespace convecta::internal {

/// For two models of a kind. A user's plugin that has a built-in's name is not bound by its rows.
bool exclude_each_other(const std::string &kind, const std::string &one, const std::string &other);

/// As a table in Markdown.
std::string list_exclusions();

} // namespace convecta::internal
