#include "gathering.h"

#include <convecta/advanced/ranks.h>

#include <numeric>
#include <set>

namespace convecta::multigrid {
namespace {

/// The lists of the ranks that this one takes over from, one after the other.
std::vector<double> collect(std::vector<double> list, unsigned stride) {
  std::vector<std::vector<double>> mail(ranks::count());
  mail[ranks::mine() / stride * stride] = std::move(list);
  std::vector<double> all;
  for (const std::vector<double> &part : ranks::exchange(std::move(mail)))
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// The first unknown, size, field and component of each node, and which unknowns are free as bits.
constexpr std::size_t words_of_a_node = 5;

std::vector<double> node_list(const Level &level) {
  std::vector<double> list;
  for (std::size_t k = 0; k < level.unknowns.nodes.size(); ++k) {
    const NodalUnknowns::Node &node = level.unknowns.nodes[k];
    unsigned bits = 0;
    for (unsigned c = 0; c < node.size; ++c)
      bits |= level.unknowns.is_free[node.first + c] != 0 ? 1U << c : 0;
    list.insert(list.end(),
                {1.0 * level.layout().global(node.first), 1.0 * node.size, 1.0 * node.field,
                 k < level.components.size() ? level.components[k] : 0.0, 1.0 * bits});
  }
  return list;
}

/// For each row of a node: its number, its length, and then each column and entry.
std::vector<double> row_list(const Level &level) {
  const CompressedRows &matrix = *level.matrix;
  std::vector<char> is_in_node(matrix.layout.size());
  for (const NodalUnknowns::Node &node : level.unknowns.nodes)
    std::fill_n(&is_in_node[node.first], node.size, 1);
  std::vector<double> list;
  for (std::size_t i = 0; i < is_in_node.size(); ++i) {
    if (is_in_node[i] == 0)
      continue;
    list.insert(list.end(), {1.0 * matrix.layout.global(i), 0});
    const std::size_t start = list.size();
    for (std::size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k)
      if (is_in_node[matrix.columns[k]] != 0)
        list.insert(list.end(), {1.0 * matrix.layout.global(matrix.columns[k]), matrix.values[k]});
    list[start - 1] = static_cast<double>(list.size() - start);
  }
  return list;
}

void take_nodes(const std::vector<double> &list, Level &level) {
  const Layout &layout = level.layout();
  std::map<unsigned, std::array<unsigned, words_of_a_node>> nodes;
  for (std::size_t k = 0; k < list.size(); k += words_of_a_node) {
    auto &words = nodes[layout.local(static_cast<unsigned>(list[k]))];
    // Only the owner knows the component.
    for (std::size_t w = 0; w < words.size(); ++w)
      words[w] = std::max(words[w], static_cast<unsigned>(list[k + w]));
  }
  std::fill(level.unknowns.is_free.begin(), level.unknowns.is_free.end(), 0);
  for (const auto &[first, words] : nodes) {
    const auto [number, size, field, component, bits] = words;
    level.unknowns.nodes.push_back({first, size, field});
    if (first < layout.n_owned)
      level.components.push_back(component);
    for (unsigned c = 0; c < size; ++c)
      level.unknowns.is_free[first + c] = static_cast<char>(bits >> c & 1);
  }
}

void take_rows(const std::vector<double> &list, CompressedRows &matrix) {
  const auto local = [&](double index) {
    return matrix.layout.local(static_cast<unsigned>(index));
  };
  std::vector<std::vector<std::size_t>> parts(matrix.layout.size());
  for (std::size_t k = 0; k < list.size(); k += 2 + static_cast<std::size_t>(list[k + 1]))
    parts[local(list[k])].push_back(k);
  matrix.starts = {0};
  std::vector<std::pair<int, double>> entries;
  for (unsigned i = 0; i < parts.size(); ++i) {
    entries = {{i, 0}};
    for (const std::size_t start : parts[i])
      for (std::size_t k = 0; k < static_cast<std::size_t>(list[start + 1]); k += 2)
        entries.emplace_back(local(list[start + 2 + k]), list[start + 3 + k]);
    std::sort(entries.begin(), entries.end());
    for (const auto &[column, value] : entries)
      if (matrix.columns.size() > matrix.starts.back() && matrix.columns.back() == column) {
        matrix.values.back() += value;
      } else {
        matrix.columns.push_back(column);
        matrix.values.push_back(value);
      }
    matrix.starts.push_back(matrix.columns.size());
  }
}

} // namespace

Gathering::Gathering(const Level &spread, unsigned stride) : n_spread(spread.layout().n_owned) {
  std::vector<double> monomials;
  for (const Monomials &row : spread.monomials)
    monomials.insert(monomials.end(), row.begin(), row.end());
  monomials = collect(std::move(monomials), stride);
  const std::size_t first = spread.layout().first, n_owned = monomials.size() / Monomials().size();

  const std::vector<double> nodes = collect(node_list(spread), stride);
  std::set<unsigned> ghosts;
  for (std::size_t k = 0; k < nodes.size(); k += words_of_a_node)
    if (const auto index = static_cast<unsigned>(nodes[k]); index - first >= n_owned)
      for (unsigned c = 0; c < nodes[k + 1]; ++c)
        ghosts.insert(index + c);
  gathered = std::make_unique<Level>(n_owned, std::vector(ghosts.begin(), ghosts.end()), stride);
  gathered->monomials.resize(n_owned);
  for (std::size_t k = 0; k < monomials.size(); ++k)
    gathered->monomials[k / Monomials().size()][k % Monomials().size()] = monomials[k];
  take_nodes(nodes, *gathered);
  take_rows(collect(row_list(spread), stride), *gathered->matrix);

  std::vector<unsigned> handed_over(ranks::mine() % stride == 0 ? 0 : n_spread);
  std::iota(handed_over.begin(), handed_over.end(), first);
  passage = std::make_unique<Layout>(n_owned, std::move(handed_over));
}

Values Gathering::gather(const Values &values) const {
  Values all = values;
  all.resize(passage->size());
  passage->combine(all);
  all.resize(passage->n_owned);
  return all;
}

Values Gathering::scatter(Values values) const {
  values.resize(passage->size());
  passage->update_ghosts(values);
  values.resize(n_spread);
  return values;
}

} // namespace convecta::multigrid
