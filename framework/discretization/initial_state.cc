#include "discretization/initial_state.h"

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

/// Calls `take(unknown, value)` for the nodes of all local cells. Collective.
template <class Take>
void evaluate_initial_value(const Discretization &discretization, const Model &model,
                            unsigned field, const Take &take) {
  const LocalMesh &mesh = discretization.mesh;
  const Space &space = discretization.spaces[field];
  const std::vector<const PointExpression *> &components = model.fields[field].initial_value;
  if (components.empty())
    return;
  PointData data(0);
  CellMap map;
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      if (space.degrees[cell] == 0)
        continue;
      const unsigned *node = space.nodes(cell);
      for (const MappedPoint &point :
           map.map(mesh.shape(cell), mesh.rules.nodes(space.degrees[cell]))) {
        for (unsigned c = 0; c < components.size(); ++c) {
          const Real value = evaluate(*components[c], move_to(data, mesh.cells[cell], point));
          if (!isfinite(value))
            throw InputError(components[c]->origin,
                             "This is not finite at " + describe(point.position, mesh.dim) + ".");
          take(*node + c, value.value());
        }
        ++node;
      }
    }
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
    if (model.fields[f].is_vector)
      continue;
    if (!extremes[f].middle())
      evaluate_initial_value(discretization, model, f,
                             [&](unsigned /*unknown*/, double value) { extremes[f].add(value); });
    typical[f] = extremes[f].middle().value_or(0);
  }
  return typical;
}

Values initial_state(const Discretization &discretization, const Model &model,
                     const std::vector<double> &typical) {
  Values x = discretization.per_unknown(typical);
  for (unsigned f = 0; f < typical.size(); ++f)
    evaluate_initial_value(discretization, model, f,
                           [&](unsigned unknown, double value) { x[unknown] = value; });
  discretization.layout().update_ghosts(x);
  return x;
}

} // namespace convecta::internal
