#include "assembly/sparse_matrix.h"

#include <algorithm>
#include <numeric>

namespace convecta::internal {

SparseMatrix::SparseMatrix(const Discretization &discretization)
    : layout(discretization.layout()), starts(layout.size() + 1) {
  const std::size_t size = layout.size(), n_cells = discretization.mesh.cells.size();
  std::vector<std::vector<unsigned>> unknowns(n_cells);
  std::vector<std::size_t> first_cell(size + 1), last_cell(size, n_cells);
  for (unsigned cell = 0; cell < n_cells; ++cell)
    discretization.for_each_unknown(cell, [&](unsigned i) {
      if (std::exchange(last_cell[i], cell) != cell) {
        unknowns[cell].push_back(i);
        ++first_cell[i];
      }
    });
  std::partial_sum(first_cell.begin(), first_cell.end(), first_cell.begin());
  std::vector<unsigned> cells(first_cell.back());
  for (unsigned cell = 0; cell < n_cells; ++cell)
    for (const unsigned i : unknowns[cell])
      cells[--first_cell[i]] = cell;

  // The rows are counted before they are filled, so that no array is ever too large.
  std::vector<std::size_t> last_row(size);
  const auto for_each_column = [&](std::size_t row, std::size_t mark, const auto &visit) {
    for (std::size_t k = first_cell[row]; k < first_cell[row + 1]; ++k)
      for (const unsigned column : unknowns[cells[k]])
        if (last_row[column] != mark) {
          last_row[column] = mark;
          visit(column);
        }
  };
  for (std::size_t row = 0; row < size; ++row) {
    starts[row + 1] = starts[row];
    for_each_column(row, row + 1, [&](unsigned /*column*/) { ++starts[row + 1]; });
  }

  // The pattern is symmetric. Filling it column by column leaves each row sorted.
  columns.resize(starts.back());
  std::vector<std::size_t> next = starts;
  for (std::size_t column = 0; column < size; ++column)
    for_each_column(column, size + column + 1,
                    [&](unsigned row) { columns[next[row]++] = static_cast<int>(column); });
  values.resize(starts.back());
}

Values SparseMatrix::times(const Values &x) const {
  Values product(x.size());
  for (std::size_t row = 0; row < x.size(); ++row) {
    double sum = 0;
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k)
      sum += values[k] * x[columns[k]];
    product[row] = sum;
  }
  layout.combine(product);
  return product;
}

} // namespace convecta::internal
