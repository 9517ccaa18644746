#include "fe/edge_elements.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

unsigned part_of(const EdgeNode &node, unsigned p) {
  unsigned part = 0;
  for (unsigned d = 0; d < 3; ++d)
    part +=
        part_step(d) * (d == node.direction || node.index[d] % p != 0 ? 1 : 2 * node.index[d] / p);
  return part;
}

/// Among the unknowns of its part, in the frame on which the cells around that part agree.
unsigned position_of(const EdgeNode &node, unsigned p, const Orientation &orientation) {
  const unsigned part = part_of(node, p);
  unsigned position = 0, step = 1, earlier_directions = 0;
  for (unsigned axis = 0; axis < 3; ++axis) {
    const unsigned d = std::find(orientation.axis.begin(), orientation.axis.end(), axis) -
                       orientation.axis.begin();
    if (digit(part, d) != 1)
      continue;
    const unsigned count = d == node.direction ? p : p - 1,
                   i = d == node.direction ? node.index[d] : node.index[d] - 1;
    position += step * (orientation.is_reversed[d] ? count - 1 - i : i);
    step *= count;
    earlier_directions += axis < orientation.axis[node.direction] ? 1 : 0;
  }
  return earlier_directions * step + position;
}

} // namespace

std::vector<EdgeNode> edge_nodes(unsigned degree) {
  const Line gauss = gauss_line(degree);
  std::vector<EdgeNode> nodes;
  for (unsigned a = 0, n = degree + 1; a < 3; ++a)
    for (unsigned i = 0; i < n * n * n; ++i) {
      EdgeNode node = {a, {i % n, i / n % n, i / n / n}, {}};
      if (node.index[a] == degree)
        continue;
      for (unsigned d = 0; d < 3; ++d)
        node.reference[d] = (d == a ? gauss : lobatto_line(degree)).points[node.index[d]];
      nodes.push_back(node);
    }
  return nodes;
}

NodeNumbers number_edges(const Topology &topology, Space &space) {
  const auto for_each_cell = [&](const auto &visit) {
    for (unsigned cell = 0; cell < space.degrees.size(); ++cell)
      if (space.lives_on(cell))
        visit(cell, space.degrees[cell]);
  };
  std::vector<double> owners(topology.keys.size(), HUGE_VAL), firsts = owners;
  for_each_cell([&](unsigned cell, unsigned /*p*/) {
    for (unsigned part = 0; part < n_parts(3); ++part)
      owners[topology.part(cell, part).entity] = ranks::mine();
  });
  topology.take_least(owners);

  NodeNumbers result;
  for_each_cell([&](unsigned cell, unsigned p) {
    for (unsigned part = 0; part < n_parts(3); ++part)
      if (const unsigned e = topology.part(cell, part).entity, dimension = part_dimension(part);
          dimension > 0 && owners[e] == ranks::mine() && firsts[e] == HUGE_VAL) {
        firsts[e] = static_cast<double>(result.n_owned);
        result.n_owned += std::lround(dimension * p * std::pow(p - 1, dimension - 1));
      }
  });
  const auto offset = static_cast<double>(ranks::sum_before(result.n_owned));
  for (double &first : firsts)
    first += offset;
  topology.take_least(firsts);

  space.edges.resize(space.degrees.size());
  for_each_cell([&](unsigned cell, unsigned p) {
    for (const EdgeNode &node : edge_nodes(p)) {
      const auto &[entity, orientation] = topology.part(cell, part_of(node, p));
      result.numbers.push_back(static_cast<unsigned>(firsts[entity]) +
                               position_of(node, p, orientation));
      space.edges[cell].push_back({0, orientation.is_reversed[node.direction] ? -1.0 : 1.0});
    }
  });
  return result;
}

void derive_from_edges(const std::vector<unsigned> &unknowns, Space &space, Layout &layout) {
  auto unknown = unknowns.begin();
  for (unsigned cell = 0; cell < space.edges.size(); ++cell) {
    if (!space.lives_on(cell))
      continue;
    const unsigned p = space.degrees[cell], n = p + 1;
    const std::size_t first = layout.derived.size();
    for (unsigned i = 0; i < space.n_nodes(cell); ++i)
      space.first_components.push_back(layout.size() + 3 * i);
    layout.derived.resize(first + 3 * space.n_nodes(cell));
    const std::vector<double> gauss = gauss_line(p).points;
    auto edge = space.edges[cell].begin();
    for (auto [a, index, reference] : edge_nodes(p)) {
      edge->master = *unknown++;
      const unsigned own = index[a];
      for (index[a] = 0; index[a] < n; ++index[a]) {
        double weight = edge->weight;
        for (unsigned g = 0; g < p; ++g)
          weight *= g == own
                        ? 1
                        : (lobatto_line(p).points[index[a]] - gauss[g]) / (gauss[own] - gauss[g]);
        layout.derived[first + 3 * (index[0] + n * (index[1] + n * index[2])) + a].push_back(
            {edge->master, weight});
      }
      ++edge;
    }
  }
}

} // namespace convecta::internal
