#include "app/commands/new_plugin.h"

#include "plugins/registry.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <cctype>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// All occurrences at once, so that no replacement is replaced again.
std::string replaced(const std::string &text, const std::map<std::string, std::string> &changes) {
  std::string result;
  for (std::size_t i = 0; i < text.size();) {
    const auto change = std::find_if(changes.begin(), changes.end(), [&](const auto &pair) {
      return text.compare(i, pair.first.size(), pair.first) == 0;
    });
    result += change != changes.end() ? change->second : text.substr(i, 1);
    i += change != changes.end() ? change->first.size() : 1;
  }
  return result;
}

std::string checked_model_name(const std::string &name) {
  std::string model = folded_model(name);
  if (model.empty() || model.size() > 100 || std::isalpha(model[0]) == 0 ||
      model.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789 ") != std::string::npos)
    throw InputError("A plugin's name starts with a letter, and has only ASCII letters, digits, "
                     "spaces, hyphens and underscores, at most 100.");
  return model;
}

} // namespace

void write_new_plugin(const std::string &kind, const std::string &name, Log &log) {
  const std::vector<std::string> kinds = {"material",  "polymer",       "physics",
                                          "boundary",  "postprocessor", "preconditioner",
                                          "plasticity"};
  if (std::count(kinds.begin(), kinds.end(), kind) == 0)
    throw InputError("There is no kind " + in_quotes(kind) + "." + suggestion(kind, kinds));
  const std::string model = checked_model_name(name), stem = identifier(model);
  std::string class_name;
  for (const std::string &word : split(model, " "))
    class_name += static_cast<char>(std::toupper(word[0])) + word.substr(1);

  const fs::path examples = shared_folder() / "examples";
  std::map<std::string, std::string> files;
  for (const char *extension : {".cc", ".prm"}) {
    if (fs::exists(fs::symlink_status(stem + extension)))
      throw InputError("There is already a file " + in_quotes(stem + extension) + ".");
    const std::optional<std::string> text = read_file(examples / ("my_" + kind + extension));
    if (!text)
      throw RunError("The examples are missing from " + in_quotes(examples) + ".");
    // The suffix keeps a name such as "vector" from hiding a type of the interface.
    files[stem + extension] = replaced(
        *text, {{"my_" + kind, stem},
                {"my " + kind, model},
                {"My" + std::string(1, static_cast<char>(std::toupper(kind[0]))) + kind.substr(1),
                 class_name + "Plugin"}});
  }
  for (const auto &file : files)
    write_text_file(file.first, [&](std::ostream &out) { out << file.second; });
  for (const Registration &plugin : registered_plugins())
    if (folded_model(plugin.name) == model)
      log.note("There is a built-in " + plugin.kind + " model " + in_quotes(model) +
               ". If yours is of that kind, it takes its place.");
  log.line("Wrote " + stem + ".cc and " + stem +
           ".prm. To compile and check them, run\n  convecta " + stem + ".prm");
}

} // namespace convecta::internal
