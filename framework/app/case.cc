#include "app/case.h"

#include "app/compiler.h"
#include "app/stored_fields.h"
#include "input/prm_file.h"
#include "plugins/plugin_input.h"
#include "plugins/registry.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

OutputSettings read_output_settings(Section &root, const Scope &scope,
                                    const CommandLine &command_line) {
  OutputSettings settings = read_output_folder(root, command_line);
  Reader reader(root.enter("Output"), scope);
  std::vector<std::string> formats = {"vtu", "none"};
  for (const std::string &name : plugin_names(OutputFormat::kind))
    if (name != formats[0])
      formats.push_back(name);
  Parameters in(reader);
  const std::string format = in.choice("Format", "For the fields.", formats);
  settings.with_fields = format != "none";
  // With none, the default format still removes the frames of an earlier run.
  settings.format = create<OutputFormat>(named_plugin(OutputFormat::kind,
                                                      settings.with_fields ? format : formats[0],
                                                      reader.origin_of("Format")),
                                         in);
  settings.checkpoints = {root.enter("Checkpointing"), scope};
  return settings;
}

/// A case whose plugins have no fields, such as a thermal network, needs neither mesh nor
/// dimension.
bool has_mesh(Section &root) {
  return root.enter("Mesh").is_given || root.enter("Materials").is_given ||
         root.enter("Boundary conditions").is_given;
}

/// A plugin's name with a capital.
std::string section_name(std::string name) {
  name[0] = static_cast<char>(std::toupper(name[0]));
  return name;
}

/// Finds a misspelt section or entry at the top before its absence causes other errors.
void check_top_level(Section &root) {
  for (const char *name : {"Dimension", "Swirl", "Resume computation"})
    root.read(name);
  for (const Declaration &entry :
       {Declaration{
            "Additional shared libraries", "list", "", "Plugins, as sources or libraries.", "", {}},
        Declaration{"Output directory", "path", "", "By default output/CASE.", "", {}},
        Declaration{"Start from",
                    "path",
                    "",
                    "A checkpoint or an output folder, for the first state.",
                    "",
                    {}}}) {
    root.declarations[entry.name] = entry;
    root.read(entry.name);
  }
  constexpr std::array own_sections = {
      "Constants",           "Functions",   "Tables",    "Mesh",
      "Discretization",      "Physics",     "Materials", "Initial conditions",
      "Boundary conditions", "Solver",      "Time",      "Adaptivity",
      "Checkpointing",       "Postprocess", "Output",    "Fit",
      "Stored fields",       "Remeshing"};
  for (const char *name : own_sections)
    root.enter(name);
  for (const std::string &name : plugin_names(Analysis::kind)) {
    const auto is_namesake = [&](const char *own) { return folded(own) == folded(name); };
    if (std::any_of(own_sections.begin(), own_sections.end(), is_namesake))
      throw InputError("An analysis cannot be named " + in_quotes(name) +
                       ", which is a section of every case.");
    root.enter(section_name(name));
  }
  for (const std::string &name : plugin_names(Experiment::kind))
    if (root.find_section(name) != nullptr)
      root.enter(name);
  root.reject_unread(false);
}

} // namespace

ProblemSettings read_problem_settings(Section &root, const Scope &scope) {
  ProblemSettings problem_settings;
  Reader top(root, scope), discretization(root.enter("Discretization"), scope);
  Parameters in(top);
  const std::string dimension = in.text("Dimension", "It is 2, 3 or axisymmetric.",
                                        has_mesh(root) ? Default(required) : Default(2));
  problem_settings.is_axisymmetric = !nearest(dimension, {"axisymmetric"}).empty();
  if (problem_settings.is_axisymmetric) {
    in.choice("Dimension", "", {"axisymmetric"});
    problem_settings.has_swirl =
        in.flag("Swirl", "Whether vectors have an azimuthal component.", false);
  } else {
    problem_settings.dimension = in.integer("Dimension", "", required, between(2, 3));
    if (in.is_set("Swirl") && in.flag("Swirl", "", false))
      in.reject("Swirl", "This needs Dimension = axisymmetric.");
  }
  problem_settings.degree =
      Parameters(discretization)
          .integer("Degree", "That of the main fields.", 2, between(1, highest_degree));
  discretization.section.reject_unread();
  return problem_settings;
}

OutputSettings read_output_folder(Section &root, const CommandLine &command_line) {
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
  return settings;
}

void load_libraries(Section &root) {
  Entry *entry = root.read("Additional shared libraries");
  if (entry == nullptr)
    return;
  std::vector<std::string> paths = Reader::items(*entry, 0);
  for (std::string &path : paths) {
    path = resolve_path(path, entry->origin);
    load_library(is_source_file(path) ? compiled_library(path, entry->origin) : path,
                 entry->origin);
  }
  entry->value = joined(paths);
}

Section read_parameters(const CommandLine &command_line) {
  Section root;
  ranks::together([&] {
    root = read_prm_file(*command_line.file);
    for (const std::string &assignment : command_line.overrides)
      apply_override(root, assignment);
    load_libraries(root);
    check_top_level(root);
    load_stored_fields(root);
  });
  return root;
}

/// Each section is read whatever is wrong with the others, so that all errors are reported at once.
Case::Case(const CommandLine &command_line) : parameters(read_parameters(command_line)) {
  std::optional<Scope> constants;
  ranks::together([&] { constants.emplace(parameters); });
  const Scope &scope = *constants;
  problem_settings = read_problem_settings(parameters, scope);
  problem_settings.is_adaptive = parameters.enter("Adaptivity").is_given;
  PluginSet context(scope, problem_settings, {});
  Complaints complaints;
  complaints.attempt([&] {
    mesh = std::make_unique<Mesh>(Reader(parameters.enter("Mesh"), context.scope), context);
  });
  mesh_scope = context.scope;
  complaints.attempt([&] { solver.emplace(parameters.enter("Solver"), scope); });
  complaints.attempt([&] { output = read_output_settings(parameters, scope, command_line); });
  if (Section &section = parameters.enter("Time"); section.is_given) {
    complaints.attempt([&] { time.emplace(section, parameters.enter("Output"), scope); });
    problem_settings.start_time = time ? time->start : 0;
  }
  if (solver && solver->continuation)
    complaints.attempt([&] { check_continuation(); });
  complaints.attempt([&] { read_analyses(scope); });
  if (problem_settings.is_adaptive)
    complaints.attempt([&] {
      adaptivity.emplace(parameters.enter("Adaptivity"), scope, problem_settings,
                         mesh ? mesh->base_level : 0);
    });
  std::unique_ptr<PluginSet> last;
  complaints.attempt([&] { last = plugins(stops().back()); });
  if (Section &section = parameters.enter("Remeshing"); section.is_given && last)
    complaints.attempt([&] { remeshing.emplace(section, scope, *last); });
  if (last && adaptivity)
    complaints.attempt([&] { adaptivity->find_goal(*last); });
  complaints.raise();
  for (const std::string &name : plugin_names(Experiment::kind))
    if (Section *section = parameters.find_section(name))
      section->give_up();
  parameters.enter("Fit").give_up();
  parameters.reject_unread();
  if (last->field_names().empty()) {
    output.with_fields = false;
    std::vector<const Section *> need_fields = {&parameters.enter("Time"),
                                                &parameters.enter("Adaptivity")};
    for (const ChosenAnalysis &analysis : analyses)
      need_fields.push_back(analysis.section);
    for (const Section *section : need_fields)
      if (section->is_given)
        throw InputError(section->origin, "This needs a model with a field under Physics.");
  }
  mesh->join_periodic_boundaries(*last);
  // All that a mesh warns of is a crack, which a tie or a contact is there to close.
  for (const Instance<BoundaryCondition> &condition : last->conditions)
    if (condition.requests.is_tie || condition.requests.facing)
      mesh->warnings.clear();
  if (adaptivity && !adaptivity->goal.empty() && last->n_facings > 0)
    throw InputError(parameters.enter("Adaptivity").origin,
                     refusal("contact between bodies", "Goal"));
  if (adaptivity && !time)
    output.estimate_column =
        adaptivity->goal.empty() ? "estimated_error" : adaptivity->goal + "_error";
}

void Case::read_analyses(const Scope &scope) {
  for (const std::string &name : plugin_names(Analysis::kind)) {
    Section &section = parameters.enter(section_name(name));
    if (!section.is_given)
      continue;
    if (problem_settings.start_time)
      throw InputError(section.origin, refusal("analysis", "Time"));
    Reader reader(section, scope);
    Parameters in(reader);
    analyses.push_back({&section, create<Analysis>(*find_plugin(Analysis::kind, name), in)});
    section.reject_unread();
  }
}

void Case::check_continuation() {
  const ContinuationSettings &continuation = *solver->continuation;
  if (time && (!time->starts_steady || continuation.stops.size() > 1))
    throw InputError(continuation.origin, refusal("continuation with rows", "Time"));
  if (continuation.method &&
      (problem_settings.is_adaptive || parameters.enter("Checkpointing").is_given))
    throw InputError(continuation.origin,
                     refusal("continuation method", "Adaptivity or Checkpointing"));
  if (mesh_scope.was_used(continuation.constant))
    throw InputError(continuation.origin,
                     "The mesh or the degree depends on this constant, so it cannot be continued.");
  output.continued_constant = continuation.constant;
}

Constants Case::constants_at(double value) const {
  return solver && solver->continuation ? Constants{{solver->continuation->constant, value}}
                                        : Constants();
}

std::unique_ptr<PluginSet> Case::plugins_with(const Constants &constants) {
  auto result = std::make_unique<PluginSet>(Scope(parameters, constants), problem_settings,
                                            mesh ? mesh->label_names() : LabelNames{{}, {}, false});
  read_plugins(parameters, *result);
  return result;
}

std::unique_ptr<PluginSet> Case::plugins(double value) {
  std::unique_ptr<PluginSet> result = plugins_with(constants_at(value));
  if (value == stops().back())
    read_checks(*result);
  return result;
}

std::unique_ptr<Mesh> Case::mesh_with(const std::string &constant, const PluginSet &plugins) {
  if (!mesh_scope.was_used(constant))
    return nullptr;
  Section &section = parameters.enter("Mesh");
  PluginSet context(plugins.scope, problem_settings, {});
  read_problem_settings(parameters, context.scope);
  if (const Entry *file = section.find_entry("File");
      problem_settings.is_adaptive || (file != nullptr && !file->value.empty()))
    throw InputError("It shapes a mesh that is adapted, or comes from a file.");
  auto result = std::make_unique<Mesh>(Reader(section, context.scope), context);
  result->join_periodic_boundaries(plugins);
  while (result->refinements_to_come() > 0)
    result->refine();
  return result;
}

void Case::refine_fully(Log &log) const {
  const Log::Stopwatch stopwatch(log, "refinement");
  while (mesh->refinements_to_come() > 0)
    mesh->refine();
}

PluginFactory Case::plugin_factory() {
  return [this](double value) { return plugins(value); };
}

std::vector<double> Case::stops() const {
  return solver && solver->continuation ? solver->continuation->stops : std::vector<double>{0};
}

} // namespace convecta::internal
