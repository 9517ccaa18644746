#include "discretization/initial_state.h"

#include "discretization/nodal_values.h"
#include "discretization/point_geometry.h"
#include "runtime/ranks.h"

#include <algorithm>

namespace convecta::internal {
namespace {

class Extremes {
public:
  void add(const std::optional<double> &value) {
    least = std::min(least, value.value_or(least));
    greatest = std::max(greatest, value.value_or(greatest));
  }

  /// Over all ranks; none if no rank has added a value.
  std::optional<double> middle() const {
    const double low = ranks::min(least), high = ranks::max(greatest);
    return low <= high ? std::optional((low + high) / 2) : std::nullopt;
  }

private:
  double least = HUGE_VAL, greatest = -HUGE_VAL;
};

/// Overwrites a field on a cell with these expressions, one for each component.
void interpolate_expressions(const LocalMesh &mesh, const Space &space, unsigned cell,
                             const std::vector<const PointExpression *> &components,
                             PointData &data, Values &x) {
  CellMap map;
  std::vector<MappedPoint> points =
      map.map(mesh.shape(cell), mesh.rules.nodes(nodal_degree(space, cell)));
  for (const ExtraNode &extra : space.extras_on(cell))
    points.push_back(map.map(mesh.shape(cell), Rule(mesh.dim, extra.reference))[0]);
  std::vector<double> values;
  for (const PointExpression *component : components)
    for (const MappedPoint &point : points) {
      values.push_back(evaluate(*component, move_to(data, mesh.cells[cell], point)).value());
      if (!std::isfinite(values.back()))
        throw InputError(component->origin,
                         "This is not finite at " + describe(point.position, mesh.dim) + ".");
    }
  write_samples(mesh, space, cell, values, x);
}

/// Overwrites a field with its initial condition, if it has one. Collective.
void set_initial_value(const Discretization &discretization, const Model &model, unsigned field,
                       Values &x) {
  const Space &space = discretization.spaces[field];
  PointData data(0);
  data.time = model.start_time.value_or(0);
  if (model.fields[field].initial_value.empty())
    return;
  ranks::together([&] {
    for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell)
      if (space.lives_on(cell))
        interpolate_expressions(discretization.mesh, space, cell, model.fields[field].initial_value,
                                data, x);
  });
}

} // namespace

std::vector<double> typical_values(const Discretization &discretization, const Model &model,
                                   const std::vector<Prescription> &prescriptions) {
  std::vector<Extremes> extremes(model.fields.size());
  for (const Prescription &prescription : prescriptions)
    for (const Prescription::Node &node : prescription.nodes) {
      extremes[prescription.field].add(node.values[0]);
      extremes[prescription.field].add(node.typical);
    }

  std::vector<double> typical(model.fields.size());
  for (unsigned f = 0; f < typical.size(); ++f) {
    if (model.fields[f].kind != FieldKind::scalar)
      continue;
    if (!extremes[f].middle() && !model.fields[f].initial_value.empty()) {
      Values x(discretization.layout().size());
      set_initial_value(discretization, model, f, x);
      for (std::size_t i = 0; i < discretization.layout().n_owned; ++i)
        if (discretization.field_of[i] == f)
          extremes[f].add(x[i]);
    }
    typical[f] = extremes[f].middle().value_or(0);
  }
  return typical;
}

void constrain_given_fields(const Discretization &discretization, const Model &model,
                            const Sites &sites, Constraints &constraints) {
  if (std::all_of(model.physics.begin(), model.physics.end(),
                  [](const auto &one) { return one.needs.given.empty(); }))
    return;
  const LocalMesh &mesh = discretization.mesh;
  Values values(discretization.layout().size(), -HUGE_VAL);
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      for (const Instance<Physics> *instance : sites[mesh.cells[cell].zone].zone.physics)
        for (const auto &[field, components] : instance->needs.given)
          interpolate_expressions(mesh, discretization.spaces[field], cell, components,
                                  sites[mesh.cells[cell].zone].data, values);
  });
  discretization.layout().combine(values, Layout::Operation::greatest);
  for (unsigned i = 0; i < discretization.layout().n_shared(); ++i)
    if (values[i] > -HUGE_VAL)
      constraints.add({i, values[i], {}});
}

Values initial_state(const Discretization &discretization, const Model &model,
                     const std::vector<double> &typical) {
  Values x = discretization.per_unknown(typical);
  for (unsigned f = 0; f < typical.size(); ++f)
    set_initial_value(discretization, model, f, x);
  discretization.layout().update_ghosts(x);
  return x;
}

} // namespace convecta::internal
