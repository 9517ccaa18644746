// One multigrid for several fields together. The finest level has no matrix: it multiplies by the
// Jacobian itself, and is smoothed by incomplete factors of a more diffusive one.
#include "lower_levels.h"

#include <numeric>

namespace convecta::multigrid {
namespace {

/// Without some diffusion, the factors of unresolved advection are unstable, and the coarse level
/// answers to it with wiggles. The shift steadies those of a yield stress. Where the factors are
/// unstable all the same, the next row is taken.
constexpr std::array<CoupledBlock::Damping, 4> dampings = {
    {{0.1, 0.2, 0.1, 0}, {0.15, 0.3, 0.3, 0.02}, {0.25, 0.4, 0.3, 0.2}, {0.5, 0.6, 0, 2}}};

/// By dimension, from 2.
constexpr std::array<std::size_t, 2> largest_direct = {60000, 12000};

/// The nodes of each cell, but for global unknowns.
NodeGraph cells_of(const CoupledBlock &block) {
  NodeGraph cells;
  block.for_each_cell([&](const std::vector<unsigned> &nodes) {
    std::copy_if(
        nodes.begin(), nodes.end(), std::back_inserter(cells.neighbours),
        [&](unsigned node) { return !block.fields[block.fine.nodes[node].field].is_global; });
    cells.starts.push_back(cells.neighbours.size());
  });
  return cells;
}

/// Nodes inside cells are eliminated first, then those on faces, edges and vertices. That drops
/// least, and hardly depends on the numbering or on the ranks.
Smoother smoother_for(const CoupledBlock &block) {
  const std::vector<NodalUnknowns::Node> &nodes = block.fine.nodes;
  const NodeGraph cells = cells_of(block);
  std::vector<std::size_t> first_cell(nodes.size() + 1);
  for (const unsigned node : cells.neighbours)
    ++first_cell[node];
  Values counts(block.fine.layout->n_shared()), priorities(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k)
    counts[nodes[k].first] = static_cast<double>(first_cell[k]);
  block.fine.layout->combine(counts);
  for (std::size_t k = 0; k < nodes.size(); ++k)
    priorities[k] = counts[nodes[k].first];

  std::partial_sum(first_cell.begin(), first_cell.end(), first_cell.begin());
  std::vector<unsigned> cells_at(first_cell.back());
  for (unsigned cell = 0; cell + 1 < cells.starts.size(); ++cell)
    for (std::size_t k = cells.starts[cell]; k < cells.starts[cell + 1]; ++k)
      cells_at[--first_cell[cells.neighbours[k]]] = cell;

  NodeGraph graph;
  std::vector<unsigned> last_row(nodes.size(), nodes.size());
  for (unsigned node = 0; node < nodes.size(); ++node) {
    graph.neighbours.push_back(last_row[node] = node);
    for (std::size_t c = first_cell[node]; c < first_cell[node + 1]; ++c)
      for (std::size_t k = cells.starts[cells_at[c]]; k < cells.starts[cells_at[c] + 1]; ++k)
        if (std::exchange(last_row[cells.neighbours[k]], node) != node)
          graph.neighbours.push_back(cells.neighbours[k]);
    graph.starts.push_back(graph.neighbours.size());
  }
  return {block.fine, block.fields, graph, priorities};
}

class Cycle : public CoupledPreconditioner::Inverse {
public:
  explicit Cycle(CoupledBlock &block)
      : block(block), smoother(smoother_for(block)),
        lower(block, largest_direct[block.dimension - 2]),
        multiply([&block](Values &x, Values &y) { block.multiply(x, y); }) {}

  void update() override {
    for (;; ++caution) {
      smoother.factors.clear(block.row_sizes);
      CompressedRows &coarse = block.assemble(
          dampings[caution], [&](const CellMatrix &cell) { smoother.factors.add(cell); });
      smoother.factorize(0, dampings[caution].least_shift);
      if (caution + 1 == dampings.size() || smoother.is_stable(multiply))
        return lower.update(coarse);
    }
  }

  void apply(const Values &right_side, Values &solution) override {
    run_cycle(
        multiply, smoother,
        [&](const Values &residual, Values &x) {
          block.add_prolonged(lower.solve(block.restricted(residual)), x);
        },
        right_side, solution);
  }

private:
  CoupledBlock &block;
  Smoother smoother;
  LowerLevels lower;
  Operator multiply;
  unsigned caution = 0; ///< How often the factors have been unstable.
};

class CoupledMultigrid : public CoupledPreconditioner {
public:
  explicit CoupledMultigrid(Parameters & /*in*/) {}

  std::unique_ptr<Inverse> prepare(CoupledBlock &block) const override {
    return std::make_unique<Cycle>(block);
  }
};

CONVECTA_PLUGIN(CoupledMultigrid, "coupled multigrid",
                "One multigrid for fields that act on each other, smoothed by incomplete factors.");

} // namespace
} // namespace convecta::multigrid
