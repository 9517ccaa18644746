#include "fe/faceted_walls.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// In radians, between the normal of a face and the mean one at its node. Less is the round-off of
/// a file's coordinates, and more is a corner.
constexpr double least_kink = 1e-3, greatest_kink = 0.3;

/// A wall with fewer directions, such as a ramp, is taken to be meant as it is.
constexpr std::size_t fewest_facets = 6;

using Facets = std::set<Place>;

Values summed_normals(const Discretization &discretization,
                      const std::vector<const Prescription *> &walls) {
  Values normals(discretization.layout().size());
  for (const Prescription *wall : walls)
    for (const Prescription::Node &node : wall->nodes)
      for (unsigned d = 0; d < discretization.mesh.dim; ++d)
        normals[node.first_component + d] += node.normal[d];
  discretization.layout().combine(normals);
  return normals;
}

/// If all its nodes are at kinks, their mean normals are those of the round wall.
bool is_facet(const Prescription &wall, const Values &normals, unsigned dim) {
  double kink = 0, least = HUGE_VAL, bend = 0;
  for (const Prescription::Node &node : wall.nodes) {
    Place mean = {};
    std::copy_n(&normals[node.first_component], dim, mean.begin());
    const double length = distance(mean, {});
    for (double &component : mean)
      component /= length;
    const double angle = distance(mean, node.normal);
    kink = angle < greatest_kink ? std::max(kink, angle) : kink;
    least = std::min(least, angle);
    bend = std::max(bend, distance(node.normal, wall.nodes[0].normal));
  }
  return kink > least_kink && std::max(least, bend) < kink / 5;
}

std::size_t count_facets(const Discretization &discretization,
                         const std::vector<const Prescription *> &walls) {
  const Values normals = summed_normals(discretization, walls);
  std::vector<double> directions;
  for (const Prescription *wall : walls)
    if (is_facet(*wall, normals, discretization.mesh.dim))
      for (const double component : wall->nodes[0].normal)
        directions.push_back(std::round(component / least_kink));
  directions = ranks::concatenate(directions);
  Facets facets;
  for (std::size_t i = 0; i < directions.size(); i += 3)
    facets.insert({directions[i], directions[i + 1], directions[i + 2]});
  return facets.size();
}

} // namespace

std::vector<const Instance<BoundaryCondition> *>
conditions_on_facets(const Discretization &discretization, const PluginSet &plugins,
                     const std::vector<Prescription> &prescriptions) {
  std::vector<const Instance<BoundaryCondition> *> found;
  for (const Instance<BoundaryCondition> &condition : plugins.conditions) {
    std::vector<const Prescription *> walls;
    for (const Prescription &one : prescriptions)
      if (one.condition == &condition && one.field != plugins.mesh_motion() && !one.nodes.empty() &&
          one.nodes[0].is_tangential)
        walls.push_back(&one);
    if (ranks::any(!walls.empty()) && count_facets(discretization, walls) >= fewest_facets)
      found.push_back(&condition);
  }
  return found;
}

} // namespace convecta::internal
