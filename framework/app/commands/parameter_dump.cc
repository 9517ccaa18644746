#include "app/commands/parameter_dump.h"

#include "app/case.h"
#include "app/commands/fit/fit_command.h"
#include "app/commands/fit/measurements.h"
#include "app/runs/restart.h"
#include "app/stored_fields.h"
#include "plugins/description.h"
#include "plugins/registry.h"
#include "version.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

using Sections = std::map<std::string, std::map<std::string, Declaration>>;

/// The name of a section that the user chooses becomes a star. Its entries are those beside the
/// model's own.
void collect_declarations(Section &section, const std::string &path, Sections &sections) {
  std::set<std::string> of_model;
  const Entry *model = section.find_entry("Model");
  for (const Registration &plugin : registered_plugins())
    if (model != nullptr && plugin.name == model->value)
      for (const Declaration &declaration : declarations_of(plugin))
        of_model.insert(declaration.name);
  for (const auto &[name, declaration] : section.declarations)
    if (of_model.count(name) == 0)
      sections[path].try_emplace(name, declaration);
  for (Section &part : section.sections)
    collect_declarations(
        part, (path.empty() ? "" : path + "/") + (part.name == "NAME" ? "*" : part.name), sections);
}

} // namespace

/// An entry is declared where it is read, so this reads a few cases that between them have all.
std::string parameters_as_json() {
  Sections sections;
  std::vector<std::filesystem::path> files(
      std::filesystem::directory_iterator(shared_folder() / "all-entries"), {});
  std::sort(files.begin(), files.end());
  for (const std::filesystem::path &file : files) {
    if (file.extension() != ".prm")
      continue;
    Case problem(CommandLine({file}));
    Log silent(false);
    const Restart restart(problem, silent);
    if (Section &section = problem.parameters.enter("Fit"); section.is_given) {
      const Scope none;
      Reader reader(section, none);
      const FitSettings settings(reader);
      Reader file_reader(section.enter("NAME"), none);
      const FileSettings of_a_file(file_reader, {});
    }
    collect_declarations(problem.parameters, "", sections);
  }
  // No case can have a stored field without another run.
  Section stored;
  stored.set("Run", ".", {});
  stored.set("Field", "NAME", {});
  const Scope no_constants;
  Reader reader(stored, no_constants);
  const StoredFieldSettings of_a_field(reader);
  collect_declarations(stored, "Stored fields/*", sections);
  std::vector<std::string> items;
  for (const auto &[path, declarations] : sections) {
    std::vector<Declaration> entries;
    for (const auto &[name, declaration] : declarations)
      entries.push_back(declaration);
    items.push_back("\n  " + json_string(path) + ": " + entries_as_json(entries));
  }
  return "{\"version\": \"" CONVECTA_VERSION "\",\n \"sections\": {" + joined(items, ",") +
         "},\n \"models\": " + models_as_json() + "}";
}

} // namespace convecta::internal
