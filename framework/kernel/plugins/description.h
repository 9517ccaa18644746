// What the plugins say about themselves, found by constructing them with made-up input.
#pragma once

#include "input/section.h"

#include <convecta/plugin.h>

#include <vector>

namespace convecta::internal {

/// The plugin's parameters, fields and properties, as Markdown.
std::string describe(const Registration &plugin);

/// All plugins by kind, one line each.
std::string list_plugins();

/// The manual's page on all plugins.
std::string model_reference();

std::vector<Declaration> declarations_of(const Registration &plugin);

/// Lists in JSON, in which a default of null means "required".
std::string entries_as_json(const std::vector<Declaration> &entries);
std::string models_as_json();

/// The material properties that any registered plugin asks for.
std::vector<std::string> known_property_names();

} // namespace convecta::internal
