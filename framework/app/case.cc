#include "app/case.h"

#include "input/prm_file.h"
#include "plugins/model_input.h"
#include "plugins/registry.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

namespace convecta::internal {
namespace {

/// The entry is left with absolute paths, so that parameters.prm reruns the case from any folder.
void load_libraries(Section &root) {
  Entry *entry = root.read("Additional shared libraries");
  if (entry == nullptr)
    return;
  std::vector<std::string> paths = Reader::items(*entry, 0);
  for (std::string &path : paths) {
    path = resolve_path(path, entry->origin);
    load_library(path, entry->origin);
  }
  entry->value = joined(paths);
}

OutputSettings read_output_settings(Section &root, const Scope &scope,
                                    const CommandLine &command_line) {
  OutputSettings settings;
  settings.folder = "output" / std::filesystem::path(*command_line.file).stem();
  settings.origin = root.origin;
  if (Entry *entry = root.read("Output directory"); entry != nullptr && !entry->value.empty()) {
    settings.folder = entry->value = resolve_path(entry->value, entry->origin);
    settings.origin = entry->origin;
  }
  if (command_line.output) {
    settings.folder = *command_line.output;
    settings.origin = {"--output", 0, ""};
    root.entries.remove_if(
        [](const Entry &entry) { return folded(entry.name) == "output directory"; });
  }
  Reader reader(root.enter("Output"), scope);
  settings.with_vtu =
      Parameters(reader).choice("Format", "For the fields.", {"vtu", "none"}) == "vtu";
  return settings;
}

/// Finds a misspelt section or entry at the top before its absence causes other errors.
void check_top_level(Section &root) {
  for (const char *name : {"Dimension", "Additional shared libraries", "Output directory"})
    root.read(name);
  for (const char *name :
       {"Constants", "Functions", "Mesh", "Discretization", "Physics", "Materials",
        "Initial conditions", "Boundary conditions", "Solver", "Postprocess", "Output"})
    root.enter(name);
  root.reject_unread(false);
}

} // namespace

Section read_parameters(const CommandLine &command_line) {
  Section root;
  ranks::together([&] {
    root = read_prm_file(*command_line.file);
    for (const std::string &assignment : command_line.overrides)
      apply_override(root, assignment);
    check_top_level(root);
    load_libraries(root);
  });
  return root;
}

Case::Case(const CommandLine &command_line) : parameters(read_parameters(command_line)) {
  const Scope scope(parameters);
  Reader top(parameters, scope), discretization(parameters.enter("Discretization"), scope);
  dimension = Parameters(top).integer("Dimension", "It is 2 or 3.", required, between(2, 3));
  degree = Parameters(discretization)
               .integer("Degree", "That of the main fields.", 2, between(1, highest_degree));
  discretization.section.reject_unread();
  Model context(scope, dimension, degree, {});
  mesh = Mesh::read(parameters.enter("Mesh"), context);

  solver.emplace(parameters.enter("Solver"), scope);
  output = read_output_settings(parameters, scope, command_line);
  if (const auto &continuation = solver->continuation) {
    if (context.scope.was_used(continuation->constant))
      throw InputError(continuation->origin, "The mesh or the degree depends on this constant, so "
                                             "it cannot be continued.");
    output.continued_constant = continuation->constant;
  }
  model(stops().back());
  parameters.reject_unread();
}

std::unique_ptr<Model> Case::model(double value) {
  std::map<std::string, double> overrides;
  if (solver->continuation)
    overrides[solver->continuation->constant] = value;
  auto result =
      std::make_unique<Model>(Scope(parameters, overrides), dimension, degree, mesh->label_names());
  read_model(parameters, *result);
  if (value == stops().back())
    read_checks(*result);
  return result;
}

ModelFactory Case::model_factory() {
  return [this](double value) { return model(value); };
}

std::vector<double> Case::stops() const {
  return solver->continuation ? solver->continuation->stops : std::vector<double>{0};
}

} // namespace convecta::internal
