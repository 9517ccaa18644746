// The plugins that this process knows, and the libraries that bring them.
#pragma once

#include <convecta/advanced/errors.h>
#include <convecta/plugin.h>

#include <list>
#include <vector>

namespace convecta::internal {

const std::list<Registration> &registered_plugins();

/// Null if there is none.
const Registration *find_plugin(const std::string &kind, const std::string &name);

/// The one that a user asks for. Throws if there is none.
const Registration &named_plugin(const std::string &kind, const std::string &name,
                                 const Origin &asked_at);

std::vector<std::string> plugin_names(const std::string &kind);

/// For a plugin that was registered as of this Kind.
template <class Kind> std::unique_ptr<Kind> downcast(std::unique_ptr<Plugin> plugin) {
  return std::unique_ptr<Kind>(static_cast<Kind *>(plugin.release()));
}

template <class Kind>
std::unique_ptr<Kind> create(const Registration &plugin, typename Kind::Input &input) {
  return downcast<Kind>(plugin.create(input));
}

/// One whose entries all have their defaults. Throws if one has none.
std::unique_ptr<Plugin> create_with_defaults(const Registration &plugin);

template <class Kind> std::unique_ptr<Kind> create_with_defaults(const std::string &name) {
  return downcast<Kind>(create_with_defaults(named_plugin(Kind::kind, name, {})));
}

/// A sentence for each built-in plugin whose place one of the user's has taken.
const std::vector<std::string> &replaced_plugins();

bool is_replaced(const std::string &kind, const std::string &name);

/// Opens a shared library, whose plugins then register themselves. One with the name of a built-in
/// plugin takes its place.
void load_library(const std::string &path, const Origin &asked_at);

/// Opens all libraries in the folder `convecta` beside the kernel's library.
void load_built_in_plugins();

} // namespace convecta::internal
