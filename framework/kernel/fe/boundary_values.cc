#include "fe/boundary_values.h"

#include "fe/flux_values.h"
#include "fe/initial_state.h"
#include "fe/multipliers.h"
#include "fe/parts.h"

#include <convecta/advanced/ranks.h>

#include <convecta/point.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// Faces whose normals differ by more than about 35 degrees make a corner, and not a curved wall:
/// this is tan^2 of half that angle.
constexpr double corner_threshold = 0.1;

template <class Visit>
void for_each_node(const std::vector<Prescription> &all, const Visit &visit) {
  for (const Prescription &prescription : all)
    for (const Prescription::Node &node : prescription.nodes)
      visit(prescription, node);
}

/// The latest condition holds. If it gives a node several values, they are averaged.
void fix_values(const Layout &layout, const std::vector<Prescription> &prescriptions,
                Constraints &constraints) {
  Values priority(layout.size()), sum(layout.size()), count(layout.size());
  for_each_node(prescriptions, [&](const Prescription &prescription, const auto &node) {
    for (unsigned c = 0, i = node.first_component; c < 3; ++c, ++i)
      if (node.values[c])
        priority[i] = std::max<double>(priority[i], prescription.priority);
  });
  layout.combine(priority, Layout::Operation::greatest);
  for_each_node(prescriptions, [&](const Prescription &prescription, const auto &node) {
    for (unsigned c = 0, i = node.first_component; c < 3; ++c, ++i)
      if (node.values[c] && priority[i] == prescription.priority) {
        sum[i] += *node.values[c];
        ++count[i];
      }
  });
  layout.combine(sum);
  layout.combine(count);
  for (unsigned i = 0; i < layout.size(); ++i)
    if (count[i] > 0 && constraints.find(i) == nullptr)
      constraints.add({i, sum[i] / count[i], {}});
}

/// Constrains the components of one node so that its vector is normal to these unit directions,
/// by Gauss-Jordan elimination. A direction that fixed components mostly span is left to them.
void forbid_directions(unsigned first, unsigned dim, const std::vector<Coordinates> &directions,
                       Constraints &constraints) {
  struct Equation {
    Coordinates row;
    double right_side;
    unsigned pivot;
  };
  std::vector<Equation> equations;
  const auto eliminate = [](const Equation &pivot, Equation &from) {
    const double factor = from.row[pivot.pivot];
    from.row -= factor * pivot.row;
    from.right_side -= factor * pivot.right_side;
  };
  for (const Coordinates &direction : directions) {
    Equation next = {direction, 0, 0};
    for (unsigned c = 0; c < dim; ++c)
      if (const Constraints::Line *fixed = constraints.find(first + c)) {
        next.right_side -= next.row[c] * fixed->value;
        next.row[c] = 0;
      }
    for (const Equation &earlier : equations)
      eliminate(earlier, next);
    if (next.row.norm_square() < corner_threshold)
      continue;
    for (unsigned c = 1; c < dim; ++c)
      if (std::abs(next.row[c]) > std::abs(next.row[next.pivot]))
        next.pivot = c;
    next.right_side /= next.row[next.pivot];
    next.row /= double(next.row[next.pivot]);
    for (Equation &earlier : equations)
      eliminate(next, earlier);
    equations.push_back(next);
  }

  for (const Equation &equation : equations) {
    Constraints::Line line = {first + equation.pivot, equation.right_side, {}};
    for (unsigned c = 0; c < dim; ++c)
      if (c != equation.pivot && std::abs(equation.row[c]) > 1e-13)
        line.terms.push_back({first + c, -equation.row[c]});
    constraints.add(line);
  }
}

/// On a smooth wall a node's normal is the integral of its shape function times the face normal,
/// with which no volume leaks (Engelman, Sani and Gresho 1982). The sum of n n' finds the corners.
void restrict_directions(const Discretization &discretization,
                         const std::vector<Prescription> &prescriptions, Constraints &constraints) {
  const Layout &layout = discretization.layout();
  const unsigned dim = discretization.mesh.dim;
  Values normal(layout.size());
  std::vector<Values> spread(dim, normal);
  for_each_node(prescriptions, [&](const Prescription & /*prescription*/, const auto &node) {
    for (unsigned i = 0; (node.is_tangential || node.is_normal) && i < dim; ++i) {
      normal[node.first_component + i] += node.is_tangential ? node.weight * node.normal[i] : 0;
      for (unsigned j = 0; j < dim; ++j) {
        const double along = node.normal[i] * node.normal[j], across = (i == j ? 1 : 0) - along;
        spread[j][node.first_component + i] +=
            (node.is_tangential ? along : 0) + (node.is_normal ? across : 0);
      }
    }
  });
  layout.combine(normal);
  for (Values &column : spread)
    layout.combine(column);

  for (unsigned first = 0; first < layout.size(); ++first) {
    if (discretization.component_of[first] != 0 ||
        discretization.spaces[discretization.field_of[first]].group_size() == 1)
      continue;
    Coordinates mean;
    dealii::SymmetricTensor<2, 3> moments;
    for (unsigned i = 0; i < dim; ++i) {
      mean[i] = normal[first + i];
      for (unsigned j = 0; j <= i; ++j)
        moments[i][j] = spread[j][first + i];
    }
    if (trace(moments) == 0)
      continue;
    std::vector<Coordinates> directions;
    const auto axes = eigenvectors(moments);
    for (const auto &[size, axis] : axes)
      if (size > corner_threshold * axes[0].first)
        directions.push_back(axis);
    // The normals on the two sides of a thin wall cancel at its tip.
    if (directions.size() == 1 && std::abs(mean * directions[0]) > 0.9 * mean.norm())
      directions[0] = mean / mean.norm();
    forbid_directions(first, dim, directions, constraints);
  }
}

/// See Gauge::zero_off_axis.
void hold_corners_off_axis(const Discretization &discretization, unsigned field,
                           Constraints &constraints) {
  const Space &space = discretization.spaces[field];
  const Values labels = label_parts(discretization), flags = corners(discretization, field);
  std::set<double> own;
  for (const Face &face : discretization.mesh.faces)
    if (face.is_on_axis)
      discretization.for_each_master(space, face.cell, [&](unsigned i) { own.insert(labels[i]); });
  const std::vector<double> on_axis = ranks::concatenate({own.begin(), own.end()});
  for (unsigned i = 0; i < discretization.layout().n_shared(); ++i)
    if (flags[i] != 0 && constraints.find(i) == nullptr &&
        std::count(on_axis.begin(), on_axis.end(), labels[i]) == 0)
      constraints.add({i, 0, {}});
}

/// See Setup::constrain_points.
void constrain_points(const Discretization &discretization, const PluginSet &plugins,
                      const PointScratches &scratches, Elimination &elimination) {
  PointData data(0);
  data.time = ranks::max(scratches.size() > 0 ? scratches[0].data.time : -HUGE_VAL);
  auto point = discretization.distant_nodes.points.begin();
  for (const Instance<Physics> &instance : plugins.physics)
    for (const Requests::PointConstraint &constraint : instance.requests.point_constraints) {
      Combination terms;
      for (const auto &[component, place, weight] : constraint.terms) {
        const std::vector<Component> stored = plugins.components(component.field);
        const auto offset = static_cast<unsigned>(
            std::find_if(stored.begin(), stored.end(),
                         [index = component.index](Component one) { return one.index == index; }) -
            stored.begin());
        for (const Term &term : (point++)->second)
          terms.push_back({term.master + offset, weight * term.weight});
      }
      if (!elimination.add(terms, evaluate(*constraint.value, Point(data)).value()))
        throw InputError(instance.requests.origin,
                         "This contradicts the boundary conditions, or the constraints above it.");
    }
}

} // namespace

Constraints boundary_constraints(const Placement &placement, const PluginSet &plugins,
                                 const PointScratches &scratches,
                                 const std::vector<Prescription> &prescriptions,
                                 const Mortar &mortar, const std::map<unsigned, double> &held) {
  const Discretization &discretization = placement.discretization;
  Constraints constraints(discretization.layout().size());
  constrain_given_fields(discretization, plugins, scratches, constraints);
  fix_values(discretization.layout(), prescriptions, constraints);
  bool has_directions = false;
  for_each_node(prescriptions, [&](const Prescription & /*prescription*/, const auto &node) {
    has_directions |= node.is_tangential || node.is_normal;
  });
  if (ranks::any(has_directions))
    restrict_directions(discretization, prescriptions, constraints);
  for (unsigned field = 0; field < plugins.fields.size(); ++field)
    if (plugins.fields[field].flux_of)
      constrain_flux(placement, plugins, scratches, prescriptions, field, constraints);
    else if (plugins.fields[field].options.gauge == Gauge::zero_off_axis)
      hold_corners_off_axis(discretization, field, constraints);
    else if (plugins.fields[field].multiplier_in != nullptr)
      constrain_multiplier(placement, plugins, prescriptions, field, constraints);
  if (!discretization.distant_nodes.is_empty()) {
    Elimination elimination(discretization.layout(), constraints);
    mortar.constrain(constraints, elimination);
    constrain_points(discretization, plugins, scratches, elimination);
  }
  for (const auto &[unknown, value] : held)
    constraints.replace({unknown, value, {}});
  constraints.add_derived_nodes(discretization.layout());
  return constraints;
}

} // namespace convecta::internal
