#include "app/runs/restart.h"

#include "app/runs/case_record.h"
#include "app/stored_fields.h"
#include "assembly/quantities.h"
#include "input/prm_file.h"
#include "output/checkpoint_file.h"
#include "solvers/time/transient_solver.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// A checkpoint says to which revision of the models its fields belong; the first ones did not.
/// Revision 2 defines the latent enthalpy anew, and gives a swirling conductor a potential.
constexpr unsigned model_revision = 2;

bool is_of_older_models(const Archive &archive) {
  return !archive.has("case/models") || archive.number("case/models") < model_revision;
}

/// A run that was killed between two renamings has only the previous one.
std::optional<fs::path> newest_checkpoint(const fs::path &path) {
  for (const fs::path &candidate : {path, previous_checkpoint(path)})
    if (std::error_code ignored; ranks::any(fs::exists(candidate, ignored)))
      return candidate;
  return std::nullopt;
}

/// A run that starts from its own folder has set that checkpoint aside.
fs::path checkpoint_to_start_from(const fs::path &path) {
  const bool has_earlier = newest_checkpoint(checkpoint_of_earlier_run(path)).has_value();
  return newest_checkpoint(path).value_or(has_earlier ? checkpoint_of_earlier_run(path) : path);
}

/// Checkpoints hold this text, so its form must stay.
std::string kind_of_run(const Case &problem) {
  return std::string(problem.time ? "transient" : "steady") +
         (problem.adaptivity ? ", adaptive" : "") +
         formatted(", of degree %u", problem.problem_settings.degree);
}

bool has_same_mesh(const Archive &archive, const Mesh &mesh) {
  const std::vector<double> own = mesh.fingerprint(), &stored = archive.numbers.at("case/mesh");
  return std::equal(own.begin(), own.end(), stored.begin(), stored.end(),
                    [](double a, double b) { return std::abs(a - b) <= 1e-10 * std::abs(a); });
}

/// Interpolates the stored states on the case's base cells. What moves the mesh, and what is
/// defined on its faces, stays behind.
void carry_to_other_mesh(SavedState &state, Case &problem, const Origin &origin, Log &log) {
  if (StoredShapes::dimension(state.archive) != problem.problem_settings.dimension ||
      StoredShapes::is_axisymmetric(state.archive) != problem.problem_settings.is_axisymmetric)
    throw InputError(origin, "The checkpoint is for another mesh, with another Dimension.");
  state.cells.records = all_records(state.cells.records);
  const std::unique_ptr<StoredCells> stored = StoredShapes::cells_of(state, origin);
  const std::unique_ptr<PluginSet> plugins = problem.plugins(problem.stops().back());
  const Discretization discretization(*problem.mesh, *plugins);
  std::vector<std::optional<unsigned>> fields;
  for (const std::string &name : state.cells.field_names)
    if (std::optional<unsigned> &f = fields.emplace_back(plugins->find_field(name));
        f && (f == plugins->mesh_motion() || plugins->fields[*f].multiplier_in != nullptr ||
              discretization.spaces[*f].has_edges()))
      f.reset();
  const auto wants = [&](unsigned cell, std::size_t k) {
    return fields[k] && discretization.spaces[fields[k].value_or(0)].lives_on(cell);
  };
  state.cells = stored->resampled_on(Placement(discretization),
                                     {wants, [](unsigned, std::size_t) { return true; }, false});
  Values probe(discretization.layout().size(), NAN);
  unpack_cells(discretization, *plugins, state.cells, {&probe});
  std::vector<double> lacks(plugins->fields.size());
  for (std::size_t i = 0; i < discretization.layout().n_owned; ++i)
    lacks[discretization.field_of[i]] += std::isnan(probe[i]) ? 1 : 0;
  lacks = ranks::sum(lacks);
  log.note("The checkpoint is for another mesh, and is interpolated.");
  for (const std::optional<unsigned> f : fields)
    if (f && lacks[*f] > 0 && plugins->fields[*f].options.evolves)
      log.warn("start from/" + plugins->fields[*f].name,
               "The checkpoint lacks " + in_quotes(plugins->fields[*f].name) +
                   " on a part of this mesh. There it starts from the Initial conditions.");
}

void require_same_run(const SavedState &state, const Case &problem, const PluginSet &plugins,
                      const Origin &origin) {
  const auto require = [&](const std::string &what, const std::string &stored,
                           const std::string &own) {
    if (stored != own)
      throw InputError(origin, "The checkpoint " + what + stored + ", and this case " + what + own +
                                   ". Start from can take its fields into another output folder.");
  };
  require("is ", state.archive.texts.at("case/kind"), kind_of_run(problem));
  const auto sorted = [](std::vector<std::string> names) {
    std::sort(names.begin(), names.end());
    return joined(names);
  };
  // A field with no history of its own needs no stored values, so a model may have gained it.
  const std::vector<std::string> &stored = state.cells.field_names;
  std::vector<std::string> needed;
  for (const FieldInfo &field : plugins.fields)
    if (field.exists && (field.options.evolves || !is_of_older_models(state.archive) ||
                         std::count(stored.begin(), stored.end(), field.name) > 0))
      needed.push_back(field.name);
  require("has the fields ", sorted(stored), sorted(needed));
}

const std::string quantity_key = "quantity/", remade_key = "case/remade mesh";

std::string names_of_parts(const Mesh &mesh) {
  return joined(mesh.label_names().regions) + "; " + joined(mesh.label_names().boundaries);
}

/// Its parts are stored by the places of their names.
void take_remade_mesh(const Archive &archive, Case &problem, const Origin &origin) {
  if (!problem.remeshing || archive.texts.at(remade_key) != names_of_parts(*problem.mesh))
    throw InputError(origin,
                     "The checkpoint has a mesh that was made anew. This case needs a section "
                     "Remeshing too, and the same regions and boundaries: " +
                         archive.texts.at(remade_key) + ".");
  problem.mesh = std::make_unique<Mesh>(*problem.mesh,
                                        RemadeMesh::from_numbers(archive.numbers.at(remade_key)));
}

const std::string dead_key = "case/dead cells";

/// Each has its key, and the place of its label among those that plugins give to bare faces.
std::vector<double> list_dead_cells(const Mesh &mesh, const PluginSet &plugins) {
  const std::vector<const Requests *> removers = plugins.removers();
  std::vector<double> numbers;
  for (const auto &[key, label] : mesh.dead_cells) {
    numbers.insert(numbers.end(), key.begin(), key.end());
    std::size_t place = 0;
    while (removers.at(place)->removal.value().boundary != label)
      ++place;
    numbers.push_back(static_cast<double>(place));
  }
  return numbers;
}

void take_dead_cells(const std::vector<double> &numbers, const PluginSet &plugins, Mesh &mesh,
                     const Origin &origin) {
  const std::vector<const Requests *> removers = plugins.removers();
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    Key key = {};
    for (std::uint32_t &part : key)
      part = static_cast<std::uint32_t>(numbers.at(i++));
    const auto place = static_cast<std::size_t>(numbers.at(i));
    if (place >= removers.size())
      throw InputError(origin, "Cells have died in the checkpoint's run. This case needs the "
                               "same models that remove cells.");
    mesh.dead_cells[key] = removers[place]->removal.value().boundary;
  }
}

std::size_t count_states(const Archive &archive) {
  return archive.has("history/times") ? archive.numbers.at("history/times").size() + 1 : 1;
}

/// Other steps or meshes from here on are no change of the problem, but the results of a finished
/// run are old.
void judge_changes(std::vector<std::string> changes, Archive &archive, const TimeSettings &settings,
                   const Origin &origin, Log &log) {
  const double time = archive.numbers.at("history/times").at(0);
  if (time > settings.end + 1e-9 * (settings.end - settings.start))
    throw InputError(origin,
                     formatted("The checkpoint is at t = %g, which is after Time/End.", time));
  if (time < settings.end)
    OutputFolder::drop_warnings(TransientSolver::last_state_topic, archive);
  if (changes.empty())
    return;
  if (time >= settings.end)
    throw InputError(origin, "The checkpoint is at the end of a run with another " +
                                 joined(changes) +
                                 ", and so has other results. To run this case from its start, set "
                                 "Resume computation = false.");
  archive.set("transient/is steady", 0);
  changes.erase(std::remove_if(changes.begin(), changes.end(),
                               [](const std::string &path) {
                                 return path.rfind("Time/", 0) == 0 ||
                                        path.rfind("Adaptivity/", 0) == 0;
                               }),
                changes.end());
  if (!changes.empty())
    log.warn(formatted("resumed at %g", time),
             formatted("Up to t = %g, this run had another ", time) + joined(changes) + ".");
}

/// Level by level, since each cut through a balanced mesh is balanced.
void rebuild_mesh(Mesh &mesh, const PackedCells &cells, unsigned lowest_degree,
                  unsigned top_degree) {
  std::vector<std::pair<Key, Record>> degrees;
  for (const Record &record : cells.records)
    degrees.push_back({leaf_of(record).id.key(), {1.0 * leaf_of(record).degree}});
  const Directory directory(degrees, mesh.forest().order);
  for (unsigned level = mesh.base_level; level <= deepest_level(mesh.forest().dim); ++level) {
    std::vector<Key> keys;
    for (const Leaf &leaf : mesh.leaves())
      keys.push_back(leaf.id.key());
    std::vector<Change> changes;
    bool is_done = true;
    for (const std::vector<Record> &found : directory.look_up(keys)) {
      changes.push_back(found.empty() ? Change{1, lowest_degree}
                                      : Change{0, std::clamp(static_cast<unsigned>(found[0][0]),
                                                             lowest_degree, top_degree)});
      is_done &= !found.empty();
    }
    mesh.change(changes);
    if (!ranks::any(!is_done))
      return;
  }
}

} // namespace

Restart::Restart(Case &problem, Log &log) {
  const Scope no_constants;
  Reader reader(problem.parameters, no_constants);
  const std::string mode = Parameters(reader).choice(
      "Resume computation", "Go on from the checkpoint in the output folder.",
      {"false", "true", "auto"});
  origin = reader.origin_of("Resume computation");
  std::optional<fs::path> path =
      mode == "false" ? std::nullopt : newest_checkpoint(problem.output.checkpoint());
  resumes = path.has_value();
  if (mode == "true" && !resumes)
    throw InputError(origin, "There is no checkpoint in " + in_quotes(problem.output.folder) + ".");
  if (Entry *entry = problem.parameters.read("Start from");
      entry != nullptr && !entry->value.empty()) {
    const fs::path named = entry->value = resolve_path(entry->value, entry->origin);
    if (!resumes) {
      origin = entry->origin;
      path = fs::is_directory(named) ? checkpoint_to_start_from(named / "checkpoint") : named;
    }
  }
  if (!path)
    return;

  state = read_checkpoint(*path, origin);
  problem.refine_fully(log);
  if (has_same_mesh(state->archive, *problem.mesh)) {
    remove_shapes(state->cells, problem.problem_settings.dimension);
    if (state->archive.has(remade_key))
      take_remade_mesh(state->archive, problem, origin);
    if (state->archive.has(dead_key))
      take_dead_cells(state->archive.numbers.at(dead_key), *problem.plugins(problem.stops().back()),
                      *problem.mesh, origin);
  } else if (resumes) {
    throw InputError(origin, "The checkpoint is for another mesh. Dimension and the section Mesh "
                             "must be as they were. Start from can take its fields to this one.");
  } else {
    carry_to_other_mesh(*state, problem, origin, log);
  }
  const std::unique_ptr<PluginSet> plugins = problem.plugins(problem.stops().back());
  changes = changed_settings(problem, *plugins, state->archive);
  n_states = count_states(state->archive);
  for (const auto &[key, text] : state->archive.texts)
    if (key.rfind(quantity_key, 0) == 0)
      quantities[key.substr(quantity_key.size())] = text;
  if (resumes)
    require_same_run(*state, problem, *plugins, origin);
  else
    state->archive = {};
  if (resumes && problem.time)
    judge_changes(changes.value_or(std::vector<std::string>()), state->archive, *problem.time,
                  origin, log);
  const std::vector<std::string> &names = state->cells.field_names;
  if (std::none_of(names.begin(), names.end(),
                   [&](const std::string &name) { return plugins->find_field(name).has_value(); }))
    throw InputError(origin,
                     "This case has none of the checkpoint's fields: " + joined(names) + ".");
  if (problem.adaptivity)
    rebuild_mesh(*problem.mesh, state->cells, problem.problem_settings.degree,
                 resumes ? highest_degree : problem.adaptivity->top_degree);
  log.line((resumes ? "Resuming from " : "Starting from ") + path->string());
}

bool Restart::has_older_models() const { return state && is_of_older_models(state->archive); }

void Restart::require_all_fields(bool is_complete) const {
  if (resumes && !is_complete)
    throw InputError(
        origin,
        "The fields of the checkpoint have other components or regions than those of this case.");
}

SavedState with_fingerprint(SavedState state, const Case &problem,
                            const DiscreteProblem &discrete) {
  const PluginSet &plugins = *discrete.system->plugins;
  record_case(problem, plugins, state.archive);
  bool has_quantities = false;
  for (const FieldInfo &field : plugins.fields)
    if (!field.quantity.empty()) {
      state.archive.texts[quantity_key + field.name] = field.quantity;
      has_quantities = true;
    }
  if (has_quantities) {
    const Values quantities = to_quantities(*discrete.system, discrete.x);
    append_states(state.cells, discrete.pack({&quantities}));
  }
  StoredShapes::add(state, discrete);
  if (problem.mesh->remade) {
    state.archive.numbers[remade_key] = problem.mesh->remade->numbers();
    state.archive.texts[remade_key] = names_of_parts(*problem.mesh);
  }
  if (!problem.mesh->dead_cells.empty())
    state.archive.numbers[dead_key] = list_dead_cells(*problem.mesh, plugins);
  state.archive.numbers["case/mesh"] = problem.mesh->fingerprint();
  state.archive.set("case/models", model_revision);
  state.archive.texts["case/kind"] = kind_of_run(problem);
  return state;
}

} // namespace convecta::internal
