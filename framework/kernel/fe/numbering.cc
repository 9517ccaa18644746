#include "fe/numbering.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>

namespace convecta::internal {
namespace {

using Index = std::array<unsigned, 3>;

class Numbering {
public:
  Numbering(const Topology &topology, const std::vector<unsigned> &cell_degrees, bool is_enriched)
      : topology(topology), dim(topology.dim), cell_degrees(cell_degrees),
        degrees(topology.keys.size(), HUGE_VAL), owners(degrees), firsts(degrees) {
    for_each_part([&](unsigned cell, unsigned part) {
      const unsigned p = cell_degrees[cell] - (is_enriched && part != interior_part(dim) ? 1 : 0);
      lower_to(degrees[entity(cell, part)], p);
      owners[entity(cell, part)] = rank;
      if (const std::optional<unsigned> host = topology.host(cell, part))
        lower_to(degrees[entity(topology.parent_box(cell), *host)], p);
    });
    topology.take_least(degrees);
    topology.take_least(owners);
    if (dim == 3)
      limit_edges_by_faces();

    for_each_part([&](unsigned cell, unsigned part) {
      const unsigned e = entity(cell, part);
      if (owners[e] == rank && firsts[e] == HUGE_VAL && !hangs(cell, part)) {
        firsts[e] = static_cast<double>(n_owned);
        n_owned += std::lround(std::pow(degrees[e] - 1, part_dimension(part)));
      }
    });
  }

  NodeNumbers nodes() {
    const auto offset = static_cast<double>(ranks::sum_before(n_owned));
    for (double &first : firsts)
      first += offset;
    topology.take_least(firsts);
    NodeNumbers result = {n_owned, {}};
    for (unsigned cell = 0; cell < cell_degrees.size(); ++cell)
      if (cell_degrees[cell] > 0)
        add_cell(cell, result);
    return result;
  }

  std::size_t n_owned = 0;

private:
  static void lower_to(double &value, double limit) { value = std::min(value, limit); }

  unsigned entity(unsigned box, unsigned part) const { return topology.part(box, part).entity; }
  unsigned degree(unsigned box, unsigned part) const {
    return static_cast<unsigned>(degrees[entity(box, part)]);
  }

  bool hangs(unsigned box, unsigned part) const {
    const auto host = box < cell_degrees.size() ? topology.host(box, part) : std::nullopt;
    return host && owners[entity(topology.parent_box(box), *host)] != HUGE_VAL;
  }

  template <class Visit> void for_each_part(const Visit &visit) const {
    for (unsigned cell = 0; cell < cell_degrees.size(); ++cell)
      for (unsigned part = 0; cell_degrees[cell] > 0 && part < n_parts(dim); ++part)
        visit(cell, part);
  }

  /// An edge's functions reach across its faces, to fine cells that do not touch the edge.
  void limit_edges_by_faces() {
    for_each_part([&](unsigned cell, unsigned part) {
      for (unsigned d = 0; part_dimension(part) == 2 && d < dim; ++d)
        for (const unsigned edge : {part - part_step(d), part + part_step(d)})
          if (digit(part, d) == 1)
            lower_to(degrees[entity(cell, edge)], degrees[entity(cell, part)]);
    });
    topology.take_least(degrees);
  }

  /// Visits the nodes of degree p on a part and its rim, with the part that each one is inside.
  template <class Visit> void for_each_node(unsigned part, unsigned p, const Visit &visit) const {
    const std::vector<double> &line = lobatto_line(p).points;
    const auto low = [&](unsigned d) { return digit(part, d) == 2 ? p : 0; };
    const auto high = [&](unsigned d) { return digit(part, d) == 0 ? 0 : p; };
    const auto side = [&](unsigned i) { return i == 0 ? 0 : i == p ? 2 : 1; };
    for (unsigned k = low(2); k <= high(2); ++k)
      for (unsigned j = low(1); j <= high(1); ++j)
        for (unsigned i = low(0); i <= high(0); ++i)
          visit(Index{i, j, k}, Place{line[i], line[j], line[k]},
                side(i) + 3 * side(j) + 9 * side(k));
  }

  /// Of a node inside a part, by its index in a cell of the part's degree.
  unsigned number(unsigned box, unsigned part, const Index &index) const {
    return static_cast<unsigned>(firsts[entity(box, part)]) +
           topology.part(box, part).orientation.position(
               part, {index[0] - 1, index[1] - 1, index[2] - 1}, degree(box, part) - 1);
  }

  /// Adds the value at a point inside a part, in terms of the unknowns.
  void expand(unsigned box, unsigned part, Place point, double weight,
              std::map<unsigned, double> &terms) const {
    if (hangs(box, part)) {
      for (unsigned d = 0; d < dim; ++d)
        point[d] = (point[d] + (topology.child_number(box) >> d & 1)) / 2;
      return expand(topology.parent_box(box), *topology.host(box, part), point, weight, terms);
    }
    const unsigned p = degree(box, part);
    for_each_node(part, p, [&](const Index &index, const Place &node, unsigned inside) {
      double share = weight;
      for (unsigned d = 0; d < dim; ++d)
        share *= digit(part, d) == 1 ? lagrange(p, index[d], point[d]) : 1;
      if (std::abs(share) < 1e-15)
        return;
      if (inside == part)
        terms[number(box, part, index)] += share;
      else
        expand(box, inside, node, share, terms);
    });
  }

  void add_cell(unsigned cell, NodeNumbers &result) const {
    const unsigned p = cell_degrees[cell];
    std::vector<char> is_plain(n_parts(dim));
    std::map<unsigned, Place> extras;
    for (unsigned part = 0; part < n_parts(dim); ++part) {
      is_plain[part] = static_cast<char>(!hangs(cell, part) &&
                                         (degree(cell, part) == p || part_dimension(part) == 0));
      if (is_plain[part] == 0)
        find_extras(cell, part, extras);
    }
    for_each_node(interior_part(dim), p, [&](const Index &index, const Place &node, unsigned part) {
      if (is_plain[part] != 0)
        return result.numbers.push_back(number(cell, part, index));
      std::map<unsigned, double> terms;
      expand(cell, part, node, 1, terms);
      if (terms.size() == 1) {
        extras.erase(terms.begin()->first);
        return result.numbers.push_back(terms.begin()->first);
      }
      result.numbers.push_back(NodeNumbers::first_derived + result.derived.size());
      Combination &combination = result.derived.emplace_back();
      for (const auto &[master, weight] : terms)
        combination.push_back({master, weight});
    });
    for (const auto &[unknown, reference] : extras)
      result.extras.push_back({cell, unknown, reference});
  }

  void find_extras(unsigned cell, unsigned own_part, std::map<unsigned, Place> &extras) const {
    const bool is_hanging = hangs(cell, own_part);
    const unsigned box = is_hanging ? topology.parent_box(cell) : cell;
    const unsigned part = is_hanging ? *topology.host(cell, own_part) : own_part;
    for_each_node(part, degree(box, part), [&](const Index &index, Place node, unsigned inside) {
      for (unsigned d = 0; is_hanging && d < dim; ++d)
        node[d] = 2 * node[d] - (topology.child_number(cell) >> d & 1);
      if (inside == part && std::all_of(node.begin(), node.end(),
                                        [](double s) { return std::abs(s - 0.5) < 0.5 + 1e-12; }))
        extras[number(box, part, index)] = node;
    });
  }

  const Topology &topology;
  const unsigned dim;
  const double rank = ranks::mine();
  const std::vector<unsigned> &cell_degrees;
  /// For each entity; infinite where it has none.
  std::vector<double> degrees, owners, firsts;
};

} // namespace

NodeNumbers number_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                         bool is_enriched) {
  return Numbering(topology, degrees, is_enriched).nodes();
}

std::size_t count_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                        bool is_enriched) {
  return Numbering(topology, degrees, is_enriched).n_owned;
}

} // namespace convecta::internal
