#include "mesh/topology.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>

namespace convecta::internal {

Topology::Topology(const Forest &forest, const std::vector<Leaf> &leaves) : dim(forest.dim) {
  std::vector<CellId> boxes;
  unsigned coarsest = deepest_level(dim);
  for (const Leaf &leaf : leaves) {
    boxes.push_back(leaf.id);
    child_numbers.push_back(leaf.id.child_number());
    coarsest = std::min(coarsest, leaf.id.level);
  }
  coarsest = static_cast<unsigned>(ranks::min(coarsest));
  std::unordered_map<Key, unsigned, KeyHash> known_parents, entities;
  for (const Leaf &leaf : leaves) {
    parents.push_back(
        leaf.id.level == coarsest
            ? no_parent
            : known_parents.try_emplace(leaf.id.parent().key(), boxes.size()).first->second);
    if (parents.back() == boxes.size())
      boxes.push_back(leaf.id.parent());
  }

  entities.reserve(boxes.size() << dim);
  for (const CellId &box : boxes)
    for (unsigned number = 0; number < n_parts(dim); ++number) {
      const auto [key, orientation] = forest.name(box, number);
      parts.push_back({entities.try_emplace(key, keys.size()).first->second, orientation});
      if (parts.back().entity == keys.size())
        keys.push_back(key);
    }
  shared.emplace(keys, forest.order);
}

std::optional<unsigned> Topology::host(unsigned cell, unsigned number) const {
  if (parents[cell] == no_parent)
    return std::nullopt;
  unsigned result = 0;
  for (unsigned d = 0; d < dim; ++d)
    result += part_step(d) *
              (digit(number, d) == 2 * (child_numbers[cell] >> d & 1) ? digit(number, d) : 1);
  return part_dimension(result) % dim == 0 ? std::nullopt : std::optional(result);
}

/// Cells that touch have a vertex in common.
std::vector<unsigned> Topology::greatest_around(const std::vector<unsigned> &values) const {
  const auto for_each_vertex = [&](const auto &visit) {
    for (unsigned number = 0; number < n_parts(dim); ++number)
      for (unsigned cell = 0; part_dimension(number) == 0 && cell < values.size(); ++cell)
        visit(cell, part(cell, number).entity);
  };
  std::vector<double> negated(keys.size());
  for_each_vertex([&](unsigned cell, unsigned vertex) {
    negated[vertex] = std::min(negated[vertex], -1.0 * values[cell]);
  });
  take_least(negated);
  std::vector<unsigned> result(values.size());
  for_each_vertex([&](unsigned cell, unsigned vertex) {
    result[cell] = std::max(result[cell], static_cast<unsigned>(-negated[vertex]));
  });
  return result;
}

} // namespace convecta::internal
