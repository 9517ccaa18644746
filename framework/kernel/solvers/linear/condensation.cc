#include "solvers/linear/condensation.h"

#include <convecta/advanced/ranks.h>

#include <deal.II/lac/full_matrix.h>

namespace convecta::internal {
namespace {

using DenseBlock = dealii::FullMatrix<double>;

/// The size of the values if the pattern lacks that entry.
std::size_t place_in(const CompressedRows &matrix, unsigned row, unsigned column) {
  const int *begin = matrix.columns.data() + matrix.starts[row],
            *end = matrix.columns.data() + matrix.starts[row + 1],
            *found = std::lower_bound(begin, end, static_cast<int>(column));
  return found != end && *found == static_cast<int>(column) ? found - matrix.columns.data()
                                                            : matrix.values.size();
}

DenseBlock block_of(const CompressedRows &matrix, const std::vector<unsigned> &rows,
                    const std::vector<unsigned> &columns) {
  DenseBlock block(rows.size(), columns.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (std::size_t j = 0; j < columns.size(); ++j)
      if (const std::size_t k = place_in(matrix, rows[i], columns[j]); k < matrix.values.size())
        block(i, j) = matrix.values[k];
  return block;
}

/// Adds  factor A x,  or the same with the transpose of A.
void add_block_product(const DenseBlock &A, bool is_transposed, double factor,
                       const std::vector<unsigned> &from, const Values &x,
                       const std::vector<unsigned> &to, Values &y) {
  for (std::size_t i = 0; i < to.size(); ++i)
    for (std::size_t j = 0; j < from.size(); ++j)
      y[to[i]] += factor * (is_transposed ? A(j, i) : A(i, j)) * x[from[j]];
}

class CondensingSolver : public DirectSolver {
public:
  CondensingSolver(const Discretization &discretization, const CompressedRows &pattern)
      : rest(pattern.layout), is_condensed(pattern.layout.size()) {
    for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell) {
      std::array<std::set<unsigned>, 2> unknowns;
      discretization.for_each_unknown(cell, [&](unsigned i) {
        is_condensed[i] =
            discretization.spaces[discretization.field_of[i]].options.is_condensed ? 1 : 0;
        unknowns[is_condensed[i]].insert(i);
      });
      if (!unknowns[1].empty())
        cells.push_back(
            {{unknowns[1].begin(), unknowns[1].end()}, {unknowns[0].begin(), unknowns[0].end()}});
    }
    rest.starts = {0};
    for (std::size_t row = 0; row + 1 < pattern.starts.size(); ++row) {
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
        if (const int column = pattern.columns[k];
            column == static_cast<int>(row) || is_condensed[row] + is_condensed[column] == 0) {
          rest.columns.push_back(column);
          sources.push_back(k);
        }
      rest.starts.push_back(rest.columns.size());
    }
    rest.values.resize(sources.size());
  }

  bool factorize(CompressedRows &matrix, const Values &row_sizes, const Values &column_sizes,
                 const std::vector<unsigned> &extra_rows) override {
    for (std::size_t k = 0; k < sources.size(); ++k)
      rest.values[k] = is_condensed[rest.columns[k]] != 0 ? 0 : matrix.values[sources[k]];
    const std::set<unsigned> extras(extra_rows.begin(), extra_rows.end());
    std::set<unsigned> empty_rows = extras;
    bool is_regular = true;
    for (Element &cell : cells) {
      cell.inverse = block_of(matrix, cell.own, cell.own);
      for (std::size_t i = 0; i < cell.own.size(); ++i) {
        const unsigned row = cell.own[i];
        if (extras.count(row) > 0)
          cell.inverse(i, i) += row_sizes[row] > 0 ? row_sizes[row] / column_sizes[row] : 1;
        is_regular &= std::isnormal(cell.inverse(i, i));
        empty_rows.insert(row);
      }
      if (is_regular)
        eliminate(matrix, cell);
    }
    return !ranks::any(!is_regular) &&
           solver->factorize(rest, row_sizes, column_sizes, {empty_rows.begin(), empty_rows.end()});
  }

  Values solve(const Values &right_side, bool is_transposed) override {
    Values side(rest.layout.size());
    for (const Element &cell : cells)
      add_block_product(is_transposed ? cell.follows : cell.acts, is_transposed, -1, cell.own,
                        right_side, cell.others, side);
    rest.layout.combine(side);
    for (std::size_t i = 0; i < rest.layout.n_owned; ++i)
      side[i] = is_condensed[i] != 0 ? 0 : side[i] + right_side[i];
    Values x = solver->solve(side, is_transposed);
    for (const Element &cell : cells) {
      add_block_product(cell.inverse, is_transposed, 1, cell.own, right_side, cell.own, x);
      add_block_product(is_transposed ? cell.acts : cell.follows, is_transposed, -1, cell.others, x,
                        cell.own, x);
    }
    rest.layout.update_ghosts(x);
    return x;
  }

  Work work() const override { return solver->work(); }

  CompressedRows rest;
  std::unique_ptr<DirectSolver> solver;

private:
  struct Element {
    std::vector<unsigned> own, others;
    /// J_PP^-1,  J_UP J_PP^-1  and  J_PP^-1 J_PU.
    DenseBlock inverse = DenseBlock(), acts = DenseBlock(), follows = DenseBlock();
  };

  void eliminate(const CompressedRows &matrix, Element &cell) {
    const DenseBlock outward = block_of(matrix, cell.others, cell.own);
    cell.inverse.gauss_jordan();
    cell.acts.reinit(outward.m(), outward.n());
    cell.follows.reinit(outward.n(), outward.m());
    outward.mmult(cell.acts, cell.inverse);
    cell.inverse.mmult(cell.follows, block_of(matrix, cell.own, cell.others));
    DenseBlock change(outward.m(), outward.m());
    outward.mmult(change, cell.follows);
    for (std::size_t i = 0; i < cell.others.size(); ++i)
      for (std::size_t j = 0; j < cell.others.size(); ++j)
        if (const std::size_t k = place_in(rest, cell.others[i], cell.others[j]);
            k < rest.values.size())
          rest.values[k] -= change(i, j);
  }

  std::vector<unsigned char> is_condensed;
  std::vector<Element> cells;
  std::vector<std::size_t> sources; ///< Of the rest's entries, in the whole matrix.
};

} // namespace

bool has_condensed_fields(const Discretization &discretization) {
  return !discretization.mesh.has_native_simplices &&
         std::any_of(discretization.spaces.begin(), discretization.spaces.end(),
                     [](const Space &space) { return space.options.is_condensed; });
}

std::unique_ptr<DirectSolver> condensing_solver(
    const Discretization &discretization, const CompressedRows &pattern,
    const std::function<std::unique_ptr<DirectSolver>(const CompressedRows &)> &analyse) {
  auto result = std::make_unique<CondensingSolver>(discretization, pattern);
  result->solver = analyse(result->rest);
  return result;
}

} // namespace convecta::internal
