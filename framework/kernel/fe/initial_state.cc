#include "fe/initial_state.h"

#include "fe/local_polynomials.h"
#include "fe/nodal_values.h"
#include "fe/point_geometry.h"

#include <convecta/advanced/ranks.h>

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

/// One component after the other.
std::vector<double> values_at(const std::vector<MappedPoint> &points, const Cell &cell,
                              unsigned dim, const std::vector<const PointExpression *> &components,
                              PointData &data) {
  std::vector<double> values;
  for (const PointExpression *component : components)
    for (const MappedPoint &point : points) {
      values.push_back(evaluate(*component, move_to(data, cell, point)).value());
      if (!std::isfinite(values.back()))
        throw InputError(component->origin,
                         "This is not finite at " + describe(point.position, dim) + ".");
    }
  return values;
}

/// Overwrites a field on a cell with these expressions.
void interpolate_expressions(const LocalMesh &mesh, const Space &space, unsigned cell,
                             const std::vector<const PointExpression *> &components,
                             PointData &data, Values &x) {
  CellMap map;
  std::vector<MappedPoint> points =
      map.map(mesh.shape(cell), mesh.rules.nodes(nodal_degree(space, cell)));
  for (const ExtraNode &extra : space.extras_on(cell))
    points.push_back(map.map(mesh.shape(cell), Rule(mesh.dim, extra.reference))[0]);
  write_samples(mesh, space, cell, values_at(points, mesh.cells[cell], mesh.dim, components, data),
                x);
}

/// A state of the material is taken from the integration points, so it starts with the right
/// moments.
void project_expressions(const Discretization &discretization, unsigned field,
                         const std::vector<const PointExpression *> &components, PointData &data,
                         Values &x) {
  const LocalMesh &mesh = discretization.mesh;
  const LocalPolynomials polynomials(Placement(discretization), field);
  Values moments(discretization.layout().n_shared());
  CellMap map;
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      const std::vector<unsigned> &own = polynomials.unknowns[cell];
      if (own.empty())
        continue;
      const Rule &rule = mesh.rules.gauss(mesh.cells[cell].degree + 1);
      const std::vector<MappedPoint> &points = map.map(mesh.shape(cell), rule);
      const std::vector<double> shapes = polynomials.shapes(cell, rule, 0),
                                values =
                                    values_at(points, mesh.cells[cell], mesh.dim, components, data);
      for (std::size_t k = 0; k < values.size(); ++k)
        for (std::size_t i = 0, q = k % rule.size(); i < own.size(); ++i)
          moments[own[i] + k / rule.size()] +=
              points[q].weight * values[k] * shapes[q * own.size() + i];
    }
  });
  polynomials.project(moments);
  for (std::size_t i = 0; i < moments.size(); ++i)
    x[i] = discretization.field_of[i] == field ? moments[i] : x[i];
}

/// Overwrites a field with its initial condition, if it has one. Collective.
void set_initial_value(const Discretization &discretization, const PluginSet &plugins,
                       unsigned field, Values &x) {
  const Space &space = discretization.spaces[field];
  const FieldInfo &info = plugins.fields[field];
  PointData data(0);
  data.time = plugins.start_time.value_or(0);
  if (info.initial_value.empty())
    return;
  if (info.advection)
    return project_expressions(discretization, field, info.initial_value, data, x);
  ranks::together([&] {
    for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell)
      if (space.lives_on(cell))
        interpolate_expressions(discretization.mesh, space, cell, info.initial_value, data, x);
  });
}

} // namespace

std::vector<double> typical_values(const Discretization &discretization, const PluginSet &plugins,
                                   const std::vector<Prescription> &prescriptions) {
  std::vector<Extremes> extremes(plugins.fields.size());
  for (const Prescription &prescription : prescriptions)
    for (const Prescription::Node &node : prescription.nodes) {
      extremes[prescription.field].add(node.values[0]);
      extremes[prescription.field].add(node.typical);
    }

  std::vector<double> typical(plugins.fields.size());
  for (unsigned f = 0; f < typical.size(); ++f) {
    if (plugins.fields[f].kind != FieldKind::scalar)
      continue;
    if (!extremes[f].middle() && !plugins.fields[f].initial_value.empty()) {
      Values x(discretization.layout().size());
      set_initial_value(discretization, plugins, f, x);
      for (std::size_t i = 0; i < discretization.layout().n_owned; ++i)
        if (discretization.field_of[i] == f)
          extremes[f].add(x[i]);
    }
    typical[f] = extremes[f].middle().value_or(0);
  }
  return typical;
}

void constrain_given_fields(const Discretization &discretization, const PluginSet &plugins,
                            const PointScratches &scratches, Constraints &constraints) {
  if (std::all_of(plugins.physics.begin(), plugins.physics.end(),
                  [](const auto &one) { return one.requests.given.empty(); }))
    return;
  const LocalMesh &mesh = discretization.mesh;
  Values values(discretization.layout().size(), -HUGE_VAL);
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      for (const Instance<Physics> *instance : scratches[mesh.cells[cell].zone].zone.physics)
        for (const auto &[field, components] : instance->requests.given)
          interpolate_expressions(mesh, discretization.spaces[field], cell, components,
                                  scratches[mesh.cells[cell].zone].data, values);
  });
  discretization.layout().combine(values, Layout::Operation::greatest);
  for (unsigned i = 0; i < discretization.layout().n_shared(); ++i)
    if (values[i] > -HUGE_VAL)
      constraints.add({i, values[i], {}});
}

Values initial_state(const Discretization &discretization, const PluginSet &plugins,
                     const std::vector<double> &typical) {
  Values x = discretization.per_unknown(typical);
  for (unsigned f = 0; f < typical.size(); ++f)
    set_initial_value(discretization, plugins, f, x);
  discretization.layout().update_ghosts(x);
  return x;
}

} // namespace convecta::internal
