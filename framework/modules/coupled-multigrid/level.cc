#include "level.h"

namespace convecta::multigrid {

Level::Level(const CoupledBlock &block, CompressedRows &matrix)
    : unknowns(block.coarse), matrix(&matrix),
      components(block.coarse_places.size(), all_components), monomials(layout().n_owned) {
  for (std::size_t k = 0; k < block.coarse_places.size(); ++k) {
    const NodalUnknowns::Node &node = unknowns.nodes[k];
    const Coordinates &place = block.coarse_places[k];
    const CoupledBlock::FieldTraits &field = block.fields[node.field];
    // A constant multiplier beside a linear field is a stable pair.
    std::fill_n(&monomials[node.first], node.size,
                field.is_multiplier || field.is_global
                    ? Monomials{1}
                    : Monomials{1, place[0], place[1], place[2]});
  }
}

Level::Level(std::size_t n_owned, std::vector<unsigned> ghosts, unsigned stride)
    : stride(stride), own_layout(std::make_unique<Layout>(n_owned, std::move(ghosts))),
      own_matrix(std::make_unique<CompressedRows>(*own_layout)) {
  unknowns = {own_layout.get(), {}, std::vector<char>(own_layout->size(), 1)};
  matrix = own_matrix.get();
}

NodeGraph Level::graph(const Fields &fields) const {
  constexpr unsigned none = -1;
  const std::vector<NodalUnknowns::Node> &nodes = unknowns.nodes;
  std::vector<unsigned> node_at(layout().size(), none);
  for (unsigned k = 0; k < nodes.size(); ++k)
    node_at[nodes[k].first] = fields[nodes[k].field].is_global ? none : k;
  NodeGraph result;
  for (unsigned k = 0; k < nodes.size(); ++k) {
    const unsigned row = nodes[k].first;
    result.neighbours.push_back(k);
    for (std::size_t e = matrix->starts[row]; node_at[row] == k && e < matrix->starts[row + 1]; ++e)
      if (const unsigned other = node_at[matrix->columns[e]]; other != none && other != k)
        result.neighbours.push_back(other);
    result.starts.push_back(result.neighbours.size());
  }
  return result;
}

Values Level::row_sizes(const Fields &fields) const {
  const Values sizes = column_sizes(unknowns, fields);
  Values sums(sizes.size());
  for (std::size_t i = 0; i < sums.size(); ++i)
    for (std::size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; ++k)
      sums[i] += std::abs(matrix->values[k]) * sizes[matrix->columns[k]];
  layout().combine(sums);
  return sums;
}

} // namespace convecta::multigrid
