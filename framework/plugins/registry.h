// The plugins that this process knows, and the libraries that bring them.
#pragma once

#include "runtime/errors.h"

#include <convecta/plugin.h>

#include <list>
#include <vector>

namespace convecta::internal {

const std::list<Registration> &registered_plugins();

/// Null if there is none.
const Registration *find_plugin(const std::string &kind, const std::string &name);

std::vector<std::string> plugin_names(const std::string &kind);

/// Opens a shared library, whose plugins then register themselves.
void load_library(const std::string &path, const Origin &asked_at);

/// Opens all libraries in the folder `convecta` beside the kernel's library.
void load_built_in_plugins();

} // namespace convecta::internal
