#include "assembly/quantities.h"

#include "fe/nodal_values.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

using Direction = Requests::Conversion Requests::Representation::*;

void convert_on_cell(const System &system, unsigned field, unsigned cell,
                     const Requests::Conversion &conversion, const Values &x, Values &result) {
  const LocalMesh &mesh = system.discretization.mesh;
  const Space &space = system.discretization.spaces[field];
  const std::vector<Component> components = system.plugins->components(field);
  const std::size_t n_points = sample_points(mesh, space, cell).size();
  std::vector<double> samples(components.size() * n_points);
  std::size_t point = 0;
  CellValues values = system.cell_values();
  const auto sample = [&](const Rule &rule) {
    values.reinit(cell, rule, x);
    values.clear_seeds();
    for (std::size_t q = 0; q < rule.size(); ++q, ++point) {
      const std::vector<double> entries = conversion(values.at(q));
      for (std::size_t c = 0; c < components.size(); ++c)
        samples[c * n_points + point] = entries[components[c].index];
    }
  };
  sample(mesh.rules.nodes(nodal_degree(space, cell)));
  for (const ExtraNode &extra : space.extras_on(cell))
    sample(Rule(mesh.dim, extra.reference));
  write_samples(mesh, space, cell, samples, result);
}

Values converted(const System &system, const Values &x, Direction direction) {
  const LocalMesh &mesh = system.discretization.mesh;
  Values result = x;
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      for (const Instance<Physics> *instance : system.scratches[mesh.cells[cell].zone].zone.physics)
        for (const auto &[field, representation] : instance->requests.representations)
          convert_on_cell(system, field, cell, representation.*direction, x, result);
  });
  system.discretization.layout().update_ghosts(result);
  return result;
}

} // namespace

Values to_quantities(const System &system, const Values &x) {
  return converted(system, x, &Requests::Representation::to_quantity);
}

Values from_quantities(const System &system, const Values &quantities) {
  return converted(system, quantities, &Requests::Representation::from_quantity);
}

Values with_initial_quantities(const System &system, const Values &x) {
  const std::vector<FieldInfo> &fields = system.plugins->fields;
  if (std::none_of(fields.begin(), fields.end(), std::mem_fn(&FieldInfo::starts_as_quantity)))
    return x;
  Values result = from_quantities(system, x);
  ranks::together([&] {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const FieldInfo &field = fields[system.discretization.field_of[i]];
      if (!field.starts_as_quantity)
        result[i] = x[i];
      else if (!std::isfinite(result[i]))
        throw InputError(field.initial_value[0]->origin,
                         "No state of the material has this " + field.quantity +
                             ", or its law needs more than that to start from.");
    }
  });
  return result;
}

} // namespace convecta::internal
