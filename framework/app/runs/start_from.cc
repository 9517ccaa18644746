#include "app/runs/start_from.h"

#include "assembly/quantities.h"
#include "solvers/linear/scales.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

bool stands_for_quantity(const FieldInfo &field) { return !field.quantity.empty(); }

/// Whether a stored field may hold one of the case's quantities. An older checkpoint does not say.
bool may_have_quantities(const Restart &restart, const PluginSet &plugins) {
  if (restart.changes)
    return !restart.quantities.empty();
  const PackedCells &cells = restart.state->cells;
  for (unsigned f = 0; f < plugins.fields.size(); ++f)
    if (stands_for_quantity(plugins.fields[f]) &&
        std::count(cells.n_components.begin(), cells.n_components.end(), plugins.n_components(f)) >
            0)
      return true;
  return false;
}

bool has_same_meaning(const Restart &restart) {
  const auto is_of_the_model = [](const std::string &path) {
    const std::string section = path.substr(0, path.find('/'));
    return section != "Boundary conditions" && section != "Initial conditions" &&
           section != "Postprocess" && section != "Time" && section != "Adaptivity";
  };
  return restart.changes &&
         std::none_of(restart.changes->begin(), restart.changes->end(), is_of_the_model);
}

/// Returns whether each stored quantity has found its field, and a value of that.
bool take_quantities(const Restart &restart, DiscreteProblem &discrete) {
  const std::vector<FieldInfo> &fields = discrete.system->plugins->fields;
  PackedCells cells = restart.state->cells;
  cells.state_of_quantities = restart.n_states;
  for (std::string &name : cells.field_names) {
    const auto stored = restart.quantities.find(name);
    if (stored == restart.quantities.end())
      continue;
    const auto own = std::find_if(fields.begin(), fields.end(), [&](const FieldInfo &field) {
      return field.quantity == stored->second;
    });
    if (own == fields.end())
      return false;
    name = own->name;
  }
  Values x = to_quantities(*discrete.system, discrete.x);
  discrete.unpack(cells, {&x});
  x = from_quantities(*discrete.system, x);
  for (const double size : field_maxima(*discrete.discretization, x))
    if (!std::isfinite(size))
      return false;
  discrete.x = std::move(x);
  return true;
}

} // namespace

void take_stored_fields(const Restart &restart, DiscreteProblem &discrete, Log &log) {
  discrete.unpack(restart.state->cells, {&discrete.x});
  const PluginSet &plugins = *discrete.system->plugins;
  const auto field =
      std::find_if(plugins.fields.begin(), plugins.fields.end(), stands_for_quantity);
  if (field == plugins.fields.end() || !may_have_quantities(restart, plugins) ||
      has_same_meaning(restart) || (restart.changes && take_quantities(restart, discrete)))
    return;
  const std::vector<std::string> &names = restart.state->cells.field_names;
  log.warn("start from",
           "Start from cannot keep the " + field->quantity +
               (restart.changes ? ", since this case has no state with it. "
                                : ", since the checkpoint is from an earlier release. ") +
               (std::count(names.begin(), names.end(), field->name) > 0
                    ? in_quotes(field->name) +
                          " is taken as it is, which is right only for the same material."
                    : "It starts from the Initial conditions."));
}

} // namespace convecta::internal
