#include "plugins/registry.h"

#include "input/reader.h"
#include "runtime/instructions.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <dlfcn.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <set>
#include <utility>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

struct Registry {
  std::list<Registration> plugins;
  std::set<const Registration *> built_in;
  std::vector<std::string> replacements;
  std::set<std::pair<std::string, std::string>> replaced; ///< Kinds and names.
  std::string clash; ///< Registration runs inside dlopen, which an exception must not cross.
};

Registry &registry() {
  static Registry the_registry;
  return the_registry;
}

/// Null if it is not there. On machine code, this is many times as fast as std::string::find.
const char *find_text(const std::string &bytes, std::size_t from, const std::string &text) {
  return static_cast<const char *>(
      memmem(bytes.data() + from, bytes.size() - from, text.data(), text.size()));
}

/// The texts in a library that start as this one does, up to its equals sign.
std::vector<std::string> marks_like(const std::string &mark, const std::string &bytes) {
  const std::string key = mark.substr(0, mark.find('=') + 1);
  std::vector<std::string> marks;
  for (const char *place = find_text(bytes, 0, key); place != nullptr;
       place = find_text(bytes, place - bytes.data() + 1, key))
    marks.emplace_back(place);
  return marks;
}

/// Code that was compiled for other headers would misread the kernel's objects, from its first
/// static initializer on. So this reads the file and does not open it as a library.
void check_interface(const std::string &path, const Origin &asked_at) {
  const std::string bytes = read_file(path).value_or(""), own = interface_mark;
  const bool is_debug = own.rfind("-debug") != std::string::npos;
  const std::string advice = " Build it again, or name its .cc file here instead.";
  bool has_other_flavour =
      find_text(bytes, 0, is_debug ? "libdeal.ii.so" : "libdeal.ii.g.so") != nullptr;
  bool has_other_headers = false;
  for (const std::string &mark : marks_like(own, bytes)) {
    has_other_flavour |= (mark.rfind("-debug") != std::string::npos) != is_debug;
    has_other_headers |= mark != own;
  }
  if (has_other_flavour)
    throw InputError(asked_at, in_quotes(path) + " is built against the " +
                                   (is_debug ? "release" : "debug") +
                                   " deal.II, and this program is not." + advice);
  if (has_other_headers)
    throw InputError(asked_at, in_quotes(path) +
                                   " is built for another version of the plugin interface." +
                                   advice);
  for (const std::string &mark : marks_like(instructions_mark, bytes))
    if (!processor_runs(mark.c_str()))
      throw InputError(asked_at, in_quotes(path) + " is built for " +
                                     mark.substr(mark.find('=') + 1) +
                                     ", which this processor lacks." + advice);
}

} // namespace

bool add_to_registry(const Registration &registration) noexcept {
  Registry &all = registry();
  const Registration *namesake = find_plugin(registration.kind, registration.name);
  if (namesake != nullptr && all.built_in.erase(namesake) == 0) {
    all.clash = "There is already a " + registration.kind + " model named " +
                in_quotes(registration.name) + ". Give this one another name.";
    return true;
  }
  if (namesake != nullptr) {
    all.replacements.push_back("Your " + registration.kind + " model " +
                               in_quotes(registration.name) +
                               " takes the place of the built-in one.");
    all.replaced.emplace(registration.kind, registration.name);
    all.plugins.remove_if([&](const Registration &plugin) { return &plugin == namesake; });
  }
  all.plugins.push_back(registration);
  return true;
}

const std::vector<std::string> &replaced_plugins() { return registry().replacements; }

bool is_replaced(const std::string &kind, const std::string &name) {
  return registry().replaced.count({kind, name}) > 0;
}

const std::list<Registration> &registered_plugins() { return registry().plugins; }

const Registration *find_plugin(const std::string &kind, const std::string &name) {
  for (const Registration &plugin : registered_plugins())
    if (plugin.kind == kind && folded_model(plugin.name) == folded_model(name))
      return &plugin;
  return nullptr;
}

const Registration &named_plugin(const std::string &kind, const std::string &name,
                                 const Origin &asked_at) {
  if (const Registration *plugin = find_plugin(kind, name))
    return *plugin;
  throw InputError(asked_at, "There is no " + kind + " " + in_quotes(name) + "." +
                                 suggestion(name, plugin_names(kind)));
}

std::unique_ptr<Plugin> create_with_defaults(const Registration &plugin) {
  Section defaults;
  const Scope no_constants;
  Reader reader(defaults, no_constants);
  Parameters in(reader);
  return plugin.create(in);
}

std::vector<std::string> plugin_names(const std::string &kind) {
  std::vector<std::string> names;
  for (const Registration &plugin : registered_plugins())
    if (plugin.kind == kind)
      names.push_back(plugin.name);
  std::sort(names.begin(), names.end());
  return names;
}

void load_library(const std::string &path, const Origin &asked_at) {
  check_interface(path, asked_at);
  if (dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL) == nullptr)
    throw InputError(asked_at, std::string("Cannot load the library: ") + dlerror() + ".");
  if (!registry().clash.empty())
    throw InputError(asked_at, path + ": " + std::exchange(registry().clash, ""));
}

void load_built_in_plugins() {
  if (!registry().built_in.empty())
    return;
  const fs::path folder = plugin_folder();
  std::error_code error;
  std::vector<fs::path> libraries(fs::directory_iterator(folder, error), {});
  if (error)
    throw RunError("The built-in plugins are missing from " + in_quotes(folder) + ".");
  std::sort(libraries.begin(), libraries.end());
  for (const fs::path &library : libraries)
    if (library.extension() == ".so")
      load_library(library, {library, 0, ""});
  for (const Registration &plugin : registered_plugins())
    registry().built_in.insert(&plugin);
}

} // namespace convecta::internal
