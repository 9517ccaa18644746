// The faces around a node may contradict each other, as at the edge of a load. So their equations
// a . x = g  are met by least squares, in the directions that they clearly determine.
#include "fe/flux_values.h"

#include "fe/face_nodes.h"
#include "fe/point_geometry.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// A pivot below this share of the first comes from the bend of a smooth wall, and not from a
/// corner.
constexpr double least_pivot = 0.05;

using OnFace = std::vector<const Prescription *>;

bool reads_solution(const Requests &requests) {
  return requests.answer || requests.is_weak_constraint ||
         std::any_of(requests.expressions.begin(), requests.expressions.end(),
                     [](const PointExpression *one) { return one->reads_solution; });
}

/// The projection on the directions of the primal field that are free.
dealii::Tensor<2, 3> free_directions(const OnFace &on_face, const Coordinates &normal,
                                     unsigned size) {
  dealii::Tensor<2, 3> projection;
  for (unsigned c = 0; c < size; ++c)
    projection[c][c] = 1;
  const auto hold = [&](const Coordinates &direction) {
    if (const Coordinates rest = projection * direction; rest.norm() > 1e-8)
      projection -= outer_product(rest, rest) / rest.norm_square();
  };
  for (const Prescription *prescription : on_face)
    for (const Prescription::Node &node : prescription->nodes) {
      if (node.is_tangential)
        hold(normal);
      for (unsigned c = 0; c < 3; ++c) {
        Coordinates axis;
        axis[c] = 1;
        if (node.values[c])
          hold(axis);
        if (node.is_normal)
          hold(axis - normal[c] * normal);
      }
    }
  return projection;
}

/// The sum of the conditions' f0, which is NaN if it depends on the solution.
Coordinates terms_at(const OnFace &on_face, const Point &at, PointScratch &scratch,
                     unsigned primal) {
  scratch.clear_terms();
  for (const Prescription *prescription : on_face)
    if (prescription->condition != nullptr)
      prescription->condition->plugin->face(at, scratch.residual);
  Coordinates terms;
  for (const Slot &slot : scratch.slots)
    if (slot.field == primal)
      terms[slot.component] = slot.f0->value();
  return terms;
}

/// The weight of a component of the flux in  direction . flux n.
double weight_of(Component component, const Coordinates &direction, const Coordinates &normal) {
  if (component.kind == FieldKind::vector)
    return direction[0] * normal[component.index];
  double weight = 0;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      if (component.index == (component.kind == FieldKind::tensor
                                  ? entry_index<Tensor>(i, j)
                                  : entry_index<SymmetricTensor>(i, j)))
        weight += direction[i] * normal[j];
  return weight;
}

/// Column j of the normal equations of all nodes; the last is their right side.
using NormalEquations = std::vector<Values>;

void add_equation(const std::vector<Component> &components, const Coordinates &direction,
                  const Coordinates &normal, double value, unsigned first,
                  NormalEquations &columns) {
  std::vector<double> row(columns.size(), value);
  for (std::size_t c = 0; c < components.size(); ++c)
    row[c] = weight_of(components[c], direction, normal);
  for (std::size_t i = 0; i < components.size(); ++i)
    for (std::size_t j = 0; j < row.size(); ++j)
      columns[j][first + i] += row[i] * row[j];
}

/// Gauss-Jordan elimination, with the largest diagonal entry first.
void constrain_node(NormalEquations &columns, unsigned first, Constraints &constraints) {
  const unsigned n = columns.size() - 1;
  const auto entry = [&](unsigned i, unsigned j) -> double & { return columns[j][first + i]; };
  std::vector<unsigned> pivots, others(n);
  std::iota(others.begin(), others.end(), 0);
  for (double limit = 0; !others.empty();) {
    const auto best = std::max_element(others.begin(), others.end(), [&](unsigned a, unsigned b) {
      return entry(a, a) < entry(b, b);
    });
    const unsigned p = *best;
    if (entry(p, p) <= limit)
      break;
    limit = std::max(limit, least_pivot * entry(p, p));
    pivots.push_back(p);
    others.erase(best);
    for (unsigned i = 0; i < n; ++i) {
      const double factor = i == p ? 0 : entry(i, p) / entry(p, p);
      for (unsigned j = 0; j <= n; ++j)
        entry(i, j) -= factor * entry(p, j);
    }
  }
  for (const unsigned p : pivots) {
    Constraints::Line line = {first + p, entry(p, n) / entry(p, p), {}};
    for (const unsigned j : others)
      if (const double weight = -entry(p, j) / entry(p, p); std::abs(weight) > 1e-13)
        line.terms.push_back({first + j, weight});
    constraints.add(line);
  }
}

void add_face(const Placement &placement, const Face &face, const OnFace &on_face,
              PointScratch &scratch, unsigned field, NormalEquations &columns) {
  const Discretization &discretization = placement.discretization;
  const PluginSet &plugins = scratch.zone.plugins;
  const FieldInfo &info = plugins.fields[field];
  const unsigned primal = info.flux_of.value(), size = plugins.n_components(primal);
  const std::vector<Component> components = plugins.components(field);
  CellMap map;
  for (const auto &[first, point] :
       unknowns_on(placement, discretization.spaces[field], face, map)) {
    const Coordinates normal({point.normal[0], point.normal[1], point.normal[2]});
    const Coordinates terms =
        terms_at(on_face, move_to(scratch.data, discretization.mesh.cells[face.cell], point),
                 scratch, primal);
    const dealii::Tensor<2, 3> directions = free_directions(on_face, normal, size);
    for (unsigned c = 0; c < size && std::isfinite(terms.norm_square()); ++c)
      if (directions[c].norm() > 1e-8)
        add_equation(components, directions[c], normal, -(directions[c] * terms) / info.flux_sign,
                     first, columns);
  }
}

} // namespace

void constrain_flux(const Placement &placement, const PluginSet &plugins,
                    const PointScratches &scratches, const std::vector<Prescription> &prescriptions,
                    unsigned field, Constraints &constraints) {
  const Discretization &discretization = placement.discretization;
  const LocalMesh &mesh = discretization.mesh;
  const Layout &layout = discretization.layout();
  const unsigned primal = plugins.fields[field].flux_of.value();
  std::vector<OnFace> by_face(mesh.faces.size());
  std::vector<char> is_natural(mesh.faces.size());
  for (const Prescription &prescription : prescriptions)
    if (prescription.field == primal) {
      by_face[prescription.face].push_back(&prescription);
      if (prescription.condition != nullptr && reads_solution(prescription.condition->requests))
        is_natural[prescription.face] = 1;
    }

  NormalEquations columns(plugins.n_components(field) + 1, Values(layout.size()));
  ranks::together([&] {
    for (unsigned index = 0; index < mesh.faces.size(); ++index) {
      const Face &face = mesh.faces[index];
      const bool goes_on =
          face.other_zone && scratches[*face.other_zone].zone.has_field[primal] != 0;
      if (discretization.spaces[field].lives_on(face.cell) && !goes_on && !face.is_periodic &&
          !face.is_on_axis && is_natural[index] == 0)
        add_face(placement, face, by_face[index], scratches[mesh.cells[face.cell].zone], field,
                 columns);
    }
  });
  for (Values &column : columns)
    layout.combine(column);
  for (unsigned first = 0; first < layout.n_shared(); ++first)
    if (discretization.field_of[first] == field && discretization.component_of[first] == 0)
      constrain_node(columns, first, constraints);
}

} // namespace convecta::internal
