#include "fe/simplex_numbering.h"

#include "mesh/element_map.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <bitset>

namespace convecta::internal {
namespace {

unsigned size_of(VertexSet set) { return std::bitset<8>(set).count(); }

/// It starts with the tree of the element's first piece, so that its home is near.
Key key_of(const LocalMesh &mesh, unsigned element, VertexSet set = 0) {
  return {element * (mesh.dim + 1), set};
}

/// For each cell, the number of each node of its simplex, by the vertices that the node lies
/// between.
std::vector<std::map<VertexSet, unsigned>>
number_unknowns(const LocalMesh &mesh, const Space &space, std::size_t &n_owned) {
  struct Corner {
    unsigned cell, entry;
    VertexSet set;
  };
  std::vector<Corner> corners;
  std::vector<Key> keys;
  std::unordered_map<Key, unsigned, KeyHash> entries;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned v = 0; v < (1U << mesh.dim); ++v) {
      const auto &[element, sets] = mesh.simplices[cell];
      if (size_of(sets[v]) > space.degrees[cell])
        continue;
      const Key key = space.is_continuous()
                          ? mesh.topology.keys[mesh.topology.part(cell, vertex_part(v)).entity]
                          : key_of(mesh, element, sets[v]);
      const auto [entry, is_new] = entries.try_emplace(key, keys.size());
      if (is_new)
        keys.push_back(key);
      corners.push_back({cell, entry->second, sets[v]});
    }

  const SharedKeys shared(keys, mesh.forest.order);
  std::vector<double> owners(keys.size(), ranks::mine()), numbers(keys.size(), HUGE_VAL);
  shared.take_least(owners);
  n_owned = std::count(owners.begin(), owners.end(), ranks::mine());
  for (std::size_t i = 0, next = ranks::sum_before(n_owned); i < keys.size(); ++i)
    if (owners[i] == ranks::mine())
      numbers[i] = static_cast<double>(next++);
  shared.take_least(numbers);

  std::vector<std::pair<Key, Record>> postings;
  postings.reserve(corners.size());
  for (const Corner &corner : corners)
    postings.push_back({key_of(mesh, mesh.simplices[corner.cell].element),
                        {1.0 * corner.set, numbers[corner.entry]}});
  keys.clear();
  for (const ElementPiece &piece : mesh.simplices)
    keys.push_back(key_of(mesh, piece.element));
  std::vector<std::map<VertexSet, unsigned>> result;
  for (const std::vector<Record> &records : Directory(postings, mesh.forest.order).look_up(keys)) {
    auto &nodes = result.emplace_back();
    for (const Record &record : records)
      nodes[static_cast<VertexSet>(record[0])] = static_cast<unsigned>(record[1]);
  }
  return result;
}

/// The shape function of a node, at a point with these barycentric coordinates.
double simplex_shape(unsigned degree, VertexSet node, const std::array<double, 4> &place) {
  double value = size_of(node) == 1 ? 1 : 4;
  for (unsigned a = 0; a < 4; ++a)
    if ((node >> a & 1) != 0)
      value *= size_of(node) < degree ? place[a] * (2 * place[a] - 1) : place[a];
  return value;
}

} // namespace

NodeNumbers number_simplex_nodes(const LocalMesh &mesh, const Space &space, const FieldInfo &info) {
  const auto require = [&](bool holds, const std::string &why) {
    if (ranks::any(!holds))
      throw InputError(info.origin,
                       "With Mesh/Simplices = native, the field " + in_quotes(info.name) + why);
  };
  require(!space.is_modal && !space.has_edges() && !space.is_cut &&
              space.options.degree_offset <= 0,
          " cannot have this element. Choose another, or let the simplices be split.");
  NodeNumbers result;
  const auto unknowns = number_unknowns(mesh, space, result.n_owned);
  bool is_whole = true;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    const unsigned degree = space.degrees[cell];
    if (degree == 0)
      continue;
    is_whole &= unknowns[cell].size() == Basis(degree, true).size(mesh.dim);
    for (const Place &node : mesh.rules.nodes(degree).points) {
      const std::array<double, 4> place = barycentric(mesh.dim, mesh.simplices[cell].corners, node);
      Combination terms;
      for (const auto &[set, number] : unknowns[cell])
        if (const double weight = simplex_shape(degree, set, place); std::abs(weight) > 1e-14)
          terms.push_back({number, weight});
      result.numbers.push_back(
          terms.size() == 1 ? terms[0].master : NodeNumbers::first_derived + result.derived.size());
      if (terms.size() != 1)
        result.derived.push_back(std::move(terms));
    }
  }
  require(is_whole, " must live on whole simplices, but its regions cut through one.");
  return result;
}

} // namespace convecta::internal
