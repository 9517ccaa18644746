#include "scaling_solver.h"

#include "condensed_factors.h"
#include "mumps.h"

#include <algorithm>
#include <cmath>

namespace convecta::factorization {
namespace {

/// Scales the rows and columns, so that pivots can be judged by their size.
class ScalingSolver : public DirectSolver {
public:
  ScalingSolver(const CompressedRows &pattern, Precision precision, bool is_symmetric)
      : layout(pattern.layout), is_symmetric(is_symmetric) {
    if (!is_symmetric)
      factors = condensed_factors(pattern, precision);
    if (!factors)
      factors = mumps_factors(layout, precision, is_symmetric);
  }

  bool factorize(CompressedRows &matrix, const Values &row_sizes, const Values &column_sizes,
                 const std::vector<unsigned> &extra_rows) override {
    if (is_symmetric)
      scale_symmetrically(row_sizes, column_sizes);
    else
      choose_scaling(matrix, row_sizes, column_sizes);
    std::vector<char> is_extra(layout.size());
    for (const unsigned row : extra_rows)
      is_extra[row] = 1;
    return factors->factorize({matrix, row_factors, column_factors, is_extra});
  }

  Values solve(const Values &right_side, bool is_transposed) override {
    const Values &before = is_transposed ? column_factors : row_factors;
    const Values &after = is_transposed ? row_factors : column_factors;
    Values x(layout.size());
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      x[i] = before[i] * right_side[i];
    factors->solve(x, is_transposed);
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      x[i] *= after[i];
    layout.update_ghosts(x);
    return x;
  }

  Work work() const override { return factors->work(); }

private:
  void scale_symmetrically(const Values &row_sizes, const Values &column_sizes) {
    row_factors.resize(layout.size());
    for (std::size_t i = 0; i < layout.size(); ++i)
      row_factors[i] = row_sizes[i] > 0 ? std::sqrt(column_sizes[i] / row_sizes[i]) : 1;
    column_factors = row_factors;
  }

  /// Starts from the given sizes, and then gives each column a largest entry of 1.
  void choose_scaling(const CompressedRows &matrix, const Values &row_sizes,
                      const Values &column_sizes) {
    row_factors.resize(layout.size());
    column_factors.assign(layout.size(), 0);
    for (std::size_t row = 0; row < layout.size(); ++row) {
      row_factors[row] = row_sizes[row] > 0 ? 1 / row_sizes[row] : 1;
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        double &largest = column_factors[matrix.columns[k]];
        largest = std::max(largest, std::abs(matrix.values[k]) * row_factors[row]);
      }
    }
    layout.combine(column_factors, Layout::Operation::greatest);
    for (std::size_t i = 0; i < layout.size(); ++i)
      column_factors[i] = column_factors[i] > 0 ? 1 / column_factors[i] : column_sizes[i];
  }

  const Layout &layout;
  bool is_symmetric;
  std::unique_ptr<Factors> factors;
  Values row_factors, column_factors;
};

} // namespace

std::unique_ptr<DirectSolver> scaling_solver(const CompressedRows &pattern, Precision precision,
                                             bool is_symmetric) {
  return std::make_unique<ScalingSolver>(pattern, precision, is_symmetric);
}

} // namespace convecta::factorization
