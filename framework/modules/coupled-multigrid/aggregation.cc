#include "aggregation.h"

#include <convecta/advanced/ranks.h>

namespace convecta::multigrid {
namespace {

/// A monomial of which less is left beside the earlier ones depends on them.
constexpr double least_remainder = 1e-9;

/// The nodes of each aggregate. A root takes all its neighbours, if none is taken yet. Each other
/// node then joins the aggregate that has most of its neighbours.
std::vector<std::vector<unsigned>> aggregates_of(const Level &level, const NodeGraph &graph) {
  constexpr unsigned none = -1;
  const auto n = static_cast<unsigned>(level.components.size());
  const auto kin_of = [&](unsigned node) {
    std::vector<unsigned> kin;
    for (std::size_t k = graph.starts[node]; k < graph.starts[node + 1]; ++k)
      if (const unsigned other = graph.neighbours[k];
          other < n && level.components[other] == level.components[node] &&
          level.unknowns.nodes[other].field == level.unknowns.nodes[node].field)
        kin.push_back(other);
    return kin;
  };
  std::vector<std::vector<unsigned>> aggregates;
  std::vector<unsigned> aggregate_of(n, none);
  for (unsigned root = 0; root < n; ++root)
    if (const std::vector<unsigned> kin = kin_of(root);
        std::all_of(kin.begin(), kin.end(), [&](unsigned k) { return aggregate_of[k] == none; })) {
      for (const unsigned k : kin)
        aggregate_of[k] = aggregates.size();
      aggregates.push_back(kin);
    }
  for (unsigned node = 0; node < n; ++node)
    if (aggregate_of[node] == none) {
      std::map<unsigned, unsigned> votes;
      for (const unsigned k : kin_of(node))
        votes[aggregate_of[k]] += aggregate_of[k] != none ? 1 : 0;
      const auto best = std::max_element(votes.begin(), votes.end(),
                                         [](auto a, auto b) { return a.second < b.second; });
      aggregates[best->first].push_back(node);
    }
  return aggregates;
}

} // namespace

Aggregation::Aggregation(const Level &fine, const NodeGraph &graph)
    : fine(fine), rows(fine.layout().size()) {
  std::vector<NewNode> nodes;
  unsigned n_owned = 0;
  for (const std::vector<unsigned> &aggregate : aggregates_of(fine, graph)) {
    const NodalUnknowns::Node &root = fine.unknowns.nodes[aggregate[0]];
    const bool are_apart = fine.components[aggregate[0]] == Level::all_components;
    for (unsigned c = 0; c < (are_apart ? root.size : 1); ++c) {
      std::vector<unsigned> members;
      for (const unsigned k : aggregate)
        for (unsigned i = 0; i < fine.unknowns.nodes[k].size; ++i)
          if (const unsigned unknown = fine.unknowns.nodes[k].first + i;
              (!are_apart || i == c) && fine.unknowns.is_free[unknown] != 0)
            members.push_back(unknown);
      if (members.empty())
        continue;
      nodes.push_back({root.field, are_apart ? c : fine.components[aggregate[0]],
                       orthonormalize(members, n_owned)});
      n_owned += nodes.back().monomials.size();
    }
  }
  make_level(nodes, n_owned);
  multiply_matrices();
}

/// By Gram and Schmidt. Returns the monomials in terms of the functions that it has found.
std::vector<Monomials> Aggregation::orthonormalize(const std::vector<unsigned> &members,
                                                   unsigned first) {
  std::vector<Monomials> parts;
  Values rest(members.size());
  const auto product_with = [&](const auto &other) {
    double sum = 0;
    for (std::size_t i = 0; i < rest.size(); ++i)
      sum += rest[i] * other(i);
    return sum;
  };
  const auto length = [&] {
    return std::sqrt(product_with([&](std::size_t i) { return rest[i]; }));
  };
  for (unsigned m = 0; m < Monomials().size(); ++m) {
    for (std::size_t i = 0; i < rest.size(); ++i)
      rest[i] = fine.monomials[members[i]][m];
    const double before = length();
    for (std::size_t k = 0; k < parts.size(); ++k) {
      parts[k][m] = product_with([&](std::size_t i) { return rows[members[i]].weights[k]; });
      for (std::size_t i = 0; i < rest.size(); ++i)
        rest[i] -= parts[k][m] * rows[members[i]].weights[k];
    }
    if (const double after = length(); after > least_remainder * before) {
      for (std::size_t i = 0; i < rest.size(); ++i)
        rows[members[i]].weights[parts.size()] = rest[i] / after;
      parts.emplace_back()[m] = after;
    }
  }
  for (const unsigned i : members) {
    rows[i].first = first;
    rows[i].size = parts.size();
  }
  return parts;
}

/// The ghosts get their rows from their owners. Their coarse nodes are the coarse ghosts.
void Aggregation::make_level(const std::vector<NewNode> &nodes, std::size_t n_owned) {
  const Layout &layout = fine.layout();
  const auto of_ghosts = [&](const auto &value) {
    Values values(layout.n_shared());
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      values[i] = value(rows[i]);
    layout.update_ghosts(values);
    return values;
  };
  const auto offset = static_cast<double>(ranks::sum_before(n_owned));
  const Values firsts = of_ghosts([&](const Row &row) { return offset + row.first; }),
               sizes = of_ghosts([](const Row &row) { return row.size; });
  for (unsigned m = 0; m < Monomials().size(); ++m) {
    const Values weights = of_ghosts([&](const Row &row) { return row.weights[m]; });
    for (std::size_t i = layout.n_owned; i < weights.size(); ++i)
      rows[i].weights[m] = weights[i];
  }

  std::map<unsigned, NodalUnknowns::Node> ghost_nodes;
  for (const NodalUnknowns::Node &node : fine.unknowns.nodes)
    for (unsigned i = node.first; i >= layout.n_owned && i < node.first + node.size; ++i)
      if (rows[i].size = static_cast<unsigned>(sizes[i]); rows[i].size > 0)
        ghost_nodes[static_cast<unsigned>(firsts[i])] = {0, rows[i].size, node.field};
  std::vector<unsigned> ghosts;
  for (auto &[first, node] : ghost_nodes) {
    node.first = n_owned + ghosts.size();
    for (unsigned k = 0; k < node.size; ++k)
      ghosts.push_back(first + k);
  }
  for (std::size_t i = layout.n_owned; i < layout.n_shared(); ++i)
    rows[i].first = rows[i].size > 0 ? ghost_nodes[static_cast<unsigned>(firsts[i])].first : 0;

  coarse = std::make_unique<Level>(n_owned, std::move(ghosts), fine.stride);
  for (const NewNode &node : nodes) {
    coarse->unknowns.nodes.push_back({static_cast<unsigned>(coarse->monomials.size()),
                                      static_cast<unsigned>(node.monomials.size()), node.field});
    coarse->components.push_back(node.component);
    coarse->monomials.insert(coarse->monomials.end(), node.monomials.begin(), node.monomials.end());
  }
  for (const auto &[first, node] : ghost_nodes)
    coarse->unknowns.nodes.push_back(node);
}

void Aggregation::multiply_matrices() {
  const CompressedRows &matrix = *fine.matrix;
  CompressedRows &product = *coarse->matrix;
  std::vector<std::vector<unsigned>> members(product.layout.size());
  for (unsigned i = 0; i < rows.size(); ++i)
    if (rows[i].size > 0)
      members[rows[i].first].push_back(i);

  // For each coarse column, its entries in the rows of the present node.
  std::vector<Monomials> sums(members.size());
  std::vector<char> is_met(members.size());
  product.starts = {0};
  for (const NodalUnknowns::Node &node : coarse->unknowns.nodes) {
    std::vector<int> columns;
    for (const unsigned i : members[node.first])
      for (std::size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
        const Row &column = rows[matrix.columns[k]];
        for (unsigned j = column.first; j < column.first + column.size; ++j) {
          if (std::exchange(is_met[j], 1) == 0)
            columns.push_back(static_cast<int>(j));
          const double entry = matrix.values[k] * column.weights[j - column.first];
          for (unsigned m = 0; m < Monomials().size(); ++m)
            sums[j][m] += rows[i].weights[m] * entry;
        }
      }
    std::sort(columns.begin(), columns.end());
    for (unsigned m = 0; m < node.size; ++m) {
      product.columns.insert(product.columns.end(), columns.begin(), columns.end());
      for (const int j : columns)
        product.values.push_back(sums[j][m]);
      product.starts.push_back(product.values.size());
    }
    for (const int j : columns) {
      sums[j] = {};
      is_met[j] = 0;
    }
  }
}

Values Aggregation::restricted(const Values &residual) const {
  Values sums(coarse->layout().n_owned);
  for (std::size_t i = 0; i < fine.layout().n_owned; ++i)
    for (unsigned m = 0; m < rows[i].size; ++m)
      sums[rows[i].first + m] += rows[i].weights[m] * residual[i];
  return sums;
}

void Aggregation::add_prolonged(const Values &coarse_change, Values &change) const {
  for (std::size_t i = 0; i < fine.layout().n_owned; ++i)
    for (unsigned m = 0; m < rows[i].size; ++m)
      change[i] += rows[i].weights[m] * coarse_change[rows[i].first + m];
}

} // namespace convecta::multigrid
