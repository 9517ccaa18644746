#include "fe/parts.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>
#include <numeric>

namespace convecta::internal {
namespace {

/// The cells of a discontinuous field hang together through the continuous field that shares most
/// nearly its cells.
const Space &connecting_space(const Discretization &discretization, const Space &space) {
  const auto is_whole = [](const Space &one) {
    return one.is_continuous() && !one.jumps_between_materials;
  };
  const Space *best = &space;
  double fewest = HUGE_VAL;
  for (const Space &other : discretization.spaces) {
    if (is_whole(space) || space.is_global || !is_whole(other) || other.n_components == 0)
      continue;
    double differences = 0;
    for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell)
      differences += space.lives_on(cell) != other.lives_on(cell) ? 1 : 0;
    if (differences = ranks::sum(differences); differences < fewest) {
      fewest = differences;
      best = &other;
    }
  }
  return *best;
}

/// Gives all unknowns of a part of one component the least of their labels.
void spread_labels(const Discretization &discretization, const Space &space, unsigned component,
                   Values &labels) {
  std::vector<unsigned> parent(labels.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](unsigned i) {
    while (parent[i] != i)
      i = parent[i] = parent[parent[i]];
    return i;
  };
  const Space &link = connecting_space(discretization, space);
  for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell) {
    if (!space.lives_on(cell))
      continue;
    const auto join = [&](unsigned i) { parent[root(i)] = root(space.nodes(cell)[0] + component); };
    for (unsigned i = 0; i < space.n_nodes(cell); ++i)
      join(space.nodes(cell)[i] + component);
    for (const FaceNeighbour &face_neighbour : discretization.face_neighbours[cell])
      for (const Trace &trace : face_neighbour.traces)
        if (space.is_cut && &discretization.spaces[trace.field] == &space)
          join(space.outside_nodes[trace.first_node]);
    discretization.for_each_master(
        link, cell, [&](unsigned first) { join(first + (&link == &space ? component : 0)); });
  }
  for (const DistantNodes::Tie &tie : discretization.distant_nodes.ties) {
    std::optional<unsigned> first;
    for (const DistantNodes::TiedFace &face : tie.faces)
      if (const auto &nodes = face.nodes[&space - discretization.spaces.data()]; !nodes.empty()) {
        const unsigned own = nodes[0][0].master + component;
        parent[root(own)] = root(*(first = first.value_or(own)));
      }
  }
  for (Values before; ranks::any(labels != before);) {
    before = labels;
    for (unsigned i = 0; i < labels.size(); ++i)
      labels[root(i)] = std::min(labels[root(i)], labels[i]);
    for (unsigned i = 0; i < labels.size(); ++i)
      labels[i] = labels[root(i)];
    discretization.layout().combine(labels, Layout::Operation::least);
  }
}

} // namespace

Values label_parts(const Discretization &discretization) {
  const Layout &layout = discretization.layout();
  // Edge elements keep a label that is no unknown's, so that they never float.
  Values result(layout.size(), -1), labels(layout.size());
  for (unsigned f = 0; f < discretization.spaces.size(); ++f)
    for (unsigned c = 0;
         !discretization.spaces[f].has_edges() && c < discretization.spaces[f].n_components; ++c) {
      const auto belongs = [&](std::size_t i) {
        return discretization.field_of[i] == f && discretization.component_of[i] == c;
      };
      for (std::size_t i = 0; i < labels.size(); ++i)
        labels[i] = belongs(i) && i < layout.n_shared() ? layout.global(i) : HUGE_VAL;
      spread_labels(discretization, discretization.spaces[f], c, labels);
      for (std::size_t i = 0; i < labels.size(); ++i)
        result[i] = belongs(i) ? labels[i] : result[i];
    }
  return result;
}

Values shape_integrals(const Discretization &discretization, unsigned field,
                       const std::function<double(const Place &, unsigned)> &factor) {
  const LocalMesh &mesh = discretization.mesh;
  const Space &space = discretization.spaces[field];
  Values integrals(discretization.layout().size());
  CellMap map;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    if (!space.lives_on(cell))
      continue;
    const Rule &rule = mesh.rules.gauss(mesh.cells[cell].degree + 1);
    const std::vector<MappedPoint> &points = map.map(mesh.shape(cell), rule);
    const ShapeTable &table = rule.table(space.basis(cell));
    for (unsigned i = 0; i < table.n_shapes; ++i)
      for (unsigned q = 0; q < points.size(); ++q)
        for (unsigned c = 0; c < space.n_components; ++c)
          integrals[space.nodes(cell)[i] + c] += (factor ? factor(points[q].position, c) : 1) *
                                                 points[q].weight *
                                                 table.by_shape[i * padded(table.n_samples) + q];
  }
  discretization.layout().combine(integrals);
  return integrals;
}

std::string place_of_greatest(const LocalMesh &mesh, const std::vector<double> &numbers) {
  const auto own = std::max_element(numbers.begin(), numbers.end());
  const double greatest = ranks::max(own != numbers.end() ? *own : -HUGE_VAL);
  CellMap map;
  return ranks::first_text(
      own != numbers.end() && *own == greatest
          ? describe(map.map(mesh.shape(own - numbers.begin()), mesh.rules.gauss(1))[0].position,
                     mesh.dim)
          : "");
}

Values corners(const Discretization &discretization, unsigned field) {
  const LocalMesh &mesh = discretization.mesh;
  const Space &space = discretization.spaces[field];
  Values keys(discretization.layout().size(), HUGE_VAL);
  CellMap map;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    if (!space.lives_on(cell))
      continue;
    const unsigned *node = space.nodes(cell);
    for (const MappedPoint &point :
         map.map(mesh.shape(cell), mesh.rules.nodes(space.degrees[cell]))) {
      const Place &x = point.position;
      for (unsigned c = 0; c < space.n_components; ++c)
        keys[*node + c] = std::min(keys[*node + c], x[0] + 1e-3 * x[1] + 1e-6 * x[2]);
      ++node;
    }
  }
  discretization.layout().combine(keys, Layout::Operation::least);

  Values least = keys;
  for (unsigned c = 0; c < space.n_components; ++c)
    spread_labels(discretization, space, c, least);
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] = keys[i] == least[i] && discretization.field_of[i] == field ? 1 : 0;
  return keys;
}

} // namespace convecta::internal
