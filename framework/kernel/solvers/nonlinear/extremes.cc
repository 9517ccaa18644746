#include "solvers/nonlinear/extremes.h"

#include "fe/nodal_values.h"
#include "fe/point_geometry.h"
#include "mesh/resampling.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// Data are sampled this many times more densely than the nodes.
constexpr unsigned oversampling = 4;

void append_values(const std::vector<Prescription::Node> &nodes, std::vector<double> &values) {
  for (const Prescription::Node &node : nodes)
    if (const std::optional<double> value = node.values[0] ? node.values[0] : node.typical)
      values.push_back(*value);
}

/// None if the state does not come from the expression.
std::optional<double> peak_of_expression(const System &system, unsigned field, unsigned cell,
                                         const Values &x, double sign) {
  const LocalMesh &mesh = system.discretization.mesh;
  const Space &space = system.discretization.spaces[field];
  const std::vector<const PointExpression *> &given = system.plugins->fields[field].initial_value;
  if (given.empty())
    return std::nullopt;
  PointData data(0);
  data.time = system.plugins->start_time.value_or(0);
  CellMap map;
  const auto values_at = [&](const Rule &rule) {
    std::vector<double> values;
    for (const MappedPoint &point : map.map(mesh.shape(cell), rule))
      values.push_back(evaluate(*given[0], move_to(data, mesh.cells[cell], point)).value());
    return values;
  };
  std::vector<double> nodal;
  append_nodal_values(mesh, space, cell, x, nodal);
  const double peak = greatest_of(nodal, sign), range = peak + greatest_of(nodal, -sign);
  if (std::abs(greatest_of(values_at(mesh.rules.nodes(space.degrees[cell])), sign) - peak) >
      range / 2)
    return std::nullopt;
  return greatest_of(
      values_at(mesh.rules.lattice(std::min(oversampling * space.degrees[cell], 16U))), sign);
}

} // namespace

double greatest_of(const std::vector<double> &values, double sign) {
  double greatest = -HUGE_VAL;
  for (const double value : values)
    greatest = std::max(greatest, sign * value);
  return greatest;
}

double peak_on(const LocalMesh &mesh, const Space &space, unsigned cell, const Values &x,
               double sign, double limit) {
  std::vector<double> nodal;
  append_nodal_values(mesh, space, cell, x, nodal);
  const unsigned degree = space.degrees[cell];
  double peak = greatest_of(nodal, sign);
  if (degree == 1 || peak + (degree - 1) * (peak + greatest_of(nodal, -sign)) <= limit)
    return peak;
  const double width = degree > 2 ? 0.5 : 1;
  for (unsigned part = 0; part < (degree > 2 ? 1U << mesh.dim : 1); ++part) {
    const Place low = {width * (part & 1), width * (part >> 1 & 1), width * (part >> 2)};
    peak = std::max(peak, greatest_of(resampled(mesh.dim, degree, nodal, highest_degree, low,
                                                {low[0] + width, low[1] + width, low[2] + width}),
                                      sign));
  }
  return peak;
}

double peak_of_boundary_values(const System &system, unsigned field, double sign) {
  const LocalMesh &mesh = system.discretization.mesh;
  std::vector<double> values;
  std::vector<const Prescription *> varying;
  for (const Prescription &one : system.prescriptions) {
    if (one.field != field)
      continue;
    const auto first = static_cast<std::ptrdiff_t>(values.size());
    append_values(one.nodes, values);
    if (std::adjacent_find(values.begin() + first, values.end(), std::not_equal_to()) !=
        values.end())
      varying.push_back(&one);
  }
  if (!ranks::any(!varying.empty()))
    return greatest_of(values, sign);
  const PointScratches blind(*system.plugins, mesh.zones);
  system.blindfold(blind);
  for (const Prescription *one : varying) {
    const Face &face = mesh.faces[one->face];
    const Rule &rule = mesh.rules.lattice(oversampling * mesh.cells[face.cell].degree, face.number);
    // Between its nodes an expression need have no value.
    Complaints().attempt([&] {
      append_values(prescribe_at_points(system.placement, *system.plugins, blind, *one, rule),
                    values);
    });
  }
  return greatest_of(values, sign);
}

double peak_of_initial_state(const System &system, unsigned field, const Values &x, double sign) {
  const LocalMesh &mesh = system.discretization.mesh;
  const Space &space = system.discretization.spaces[field];
  const double nodal = greatest_of(
      {x.data() + space.first_owned, x.data() + space.first_owned + space.n_owned}, sign);
  double peak = nodal;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (const double own =
            space.lives_on(cell) ? peak_on(mesh, space, cell, x, sign, nodal) : nodal;
        own > nodal)
      peak = std::max(peak, peak_of_expression(system, field, cell, x, sign).value_or(own));
  return peak;
}

} // namespace convecta::internal
