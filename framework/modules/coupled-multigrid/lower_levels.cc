#include "lower_levels.h"

#include "aggregation.h"
#include "gathering.h"

#include <convecta/advanced/gmres.h>
#include <convecta/advanced/ranks.h>

namespace convecta::multigrid {
namespace {

/// A level with fewer unknowns for each of its ranks moves to a share of them.
constexpr std::size_t fewest_unknowns_on_a_rank = 2000;
constexpr unsigned gathered_ranks = 4;

/// The direct solver involves all ranks, unless one has the whole matrix.
constexpr unsigned most_ranks_for_factors = 4;

/// A level has about an eighth of the unknowns of the one above, so a few cycles cost little.
constexpr unsigned most_cycles = 4;
constexpr double reduction = 0.1;

/// The shares by which a smoother's diagonal grows, until its factors are stable.
constexpr std::array<double, 4> shifts = {0.1, 0.3, 1, 4};

/// If aggregation leaves more than this share, it has run out of neighbours.
constexpr double poor_coarsening = 0.7;

Operator product_with(const Level &level) {
  return [&level](Values &x, Values &y) {
    level.layout().update_ghosts(x);
    y = level.matrix->times(x);
  };
}

} // namespace

void run_cycle(const Operator &multiply, const Smoother &smoother,
               const std::function<void(const Values &residual, Values &x)> &correct,
               const Values &right_side, Values &x) {
  Values residual(x.size());
  const auto find_residual = [&] {
    multiply(x, residual);
    std::transform(right_side.begin(), right_side.end(), residual.begin(), residual.begin(),
                   std::minus());
  };
  smoother.improve(right_side, x);
  find_residual();
  correct(residual, x);
  find_residual();
  smoother.improve(residual, x);
}

void LowerLevels::update(CompressedRows &matrix) {
  solve = nullptr;
  vertices = std::make_unique<Level>(block, matrix);
  solve = solver_for(*vertices, vertices->layout().n_global <= largest_direct);
}

LevelSolver LowerLevels::solver_for(const Level &level, bool is_coarsest) {
  const auto ranks_at = [](unsigned stride) { return (ranks::count() + stride - 1) / stride; };
  unsigned stride = level.stride;
  while (ranks_at(stride) > 1 &&
         (level.layout().n_global < ranks_at(stride) * fewest_unknowns_on_a_rank ||
          (is_coarsest && ranks::count() > most_ranks_for_factors)))
    stride *= gathered_ranks;
  if (stride == level.stride)
    return is_coarsest ? factorized(level) : iterated(level);
  const auto gathering = std::make_shared<Gathering>(level, stride);
  return [gathering, inner = solver_for(*gathering->gathered, is_coarsest)](const Values &b) {
    return gathering->scatter(inner(gathering->gather(b)));
  };
}

LevelSolver LowerLevels::factorized(const Level &level) {
  const Layout &layout = level.layout();
  const bool is_first = &level == vertices.get();
  const std::shared_ptr<DirectSolver> direct =
      is_first && analysis_of_vertices ? analysis_of_vertices : block.analyse(*level.matrix);
  if (is_first)
    analysis_of_vertices = direct;
  const Values row_sizes = level.row_sizes(block.fields);
  std::vector<unsigned> empty_rows;
  for (unsigned i = 0; i < layout.n_owned; ++i)
    if (row_sizes[i] == 0)
      empty_rows.push_back(i);
  if (!direct->factorize(*level.matrix, row_sizes, column_sizes(level.unknowns, block.fields),
                         empty_rows))
    return [](const Values &b) { return Values(b.size()); };
  return [direct, empty_rows](Values b) {
    for (const unsigned i : empty_rows)
      b[i] = 0;
    Values x = direct->solve(b, false);
    x.resize(b.size());
    return x;
  };
}

LevelSolver LowerLevels::iterated(const Level &level) {
  const NodeGraph graph = level.graph(block.fields);
  const Values row_sizes = level.row_sizes(block.fields);
  const auto smoother = std::make_shared<Smoother>(level.unknowns, block.fields, graph,
                                                   Values(level.unknowns.nodes.size()));
  for (const double shift : shifts) {
    smoother->factors.clear(row_sizes);
    smoother->factors.add(*level.matrix);
    smoother->factorize(shift, shift - shifts[0]);
    if (smoother->is_stable(product_with(level)))
      break;
  }

  const auto aggregation = std::make_shared<Aggregation>(level, graph);
  const std::size_t n_coarse = aggregation->coarse->layout().n_global;
  const LevelSolver coarser = solver_for(
      *aggregation->coarse, n_coarse <= largest_direct ||
                                static_cast<double>(n_coarse) >
                                    poor_coarsening * static_cast<double>(level.layout().n_global));

  // GMRES sees the rows and the unknowns divided by their sizes.
  return [&level, row_sizes, sizes = column_sizes(level.unknowns, block.fields), smoother,
          aggregation, coarser](const Values &right_side) {
    const std::size_t n = right_side.size();
    const Operator multiply = product_with(level);
    const auto scale = [&](const Values &from, Values &to) {
      for (std::size_t i = 0; i < n; ++i)
        to[i] = row_sizes[i] > 0 ? from[i] / row_sizes[i] : 0;
    };
    Values x(level.layout().size()), y(x.size());
    KrylovProblem problem = {
        [&](const Values &from, Values &to) {
          std::transform(from.begin(), from.end(), sizes.begin(), x.begin(), std::multiplies());
          multiply(x, y);
          scale(y, to);
        },
        [&](const Values &from, Values &to) {
          std::transform(from.begin(), from.end(), row_sizes.begin(), y.begin(), std::multiplies());
          std::fill(x.begin(), x.end(), 0);
          run_cycle(
              multiply, *smoother,
              [&](const Values &residual, Values &change) {
                aggregation->add_prolonged(coarser(aggregation->restricted(residual)), change);
              },
              y, x);
          std::transform(x.data(), x.data() + n, sizes.begin(), to.begin(), std::divides());
        },
        Values(n), reduction, most_cycles};
    scale(right_side, problem.right_side);
    Values solution = Gmres(most_cycles).solve(problem).solution;
    std::transform(solution.begin(), solution.end(), sizes.begin(), solution.begin(),
                   std::multiplies());
    return solution;
  };
}

} // namespace convecta::multigrid
