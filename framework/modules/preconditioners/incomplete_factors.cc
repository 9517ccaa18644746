#include "incomplete_factors.h"

namespace convecta {

IncompleteFactors::IncompleteFactors(const SparseRows &matrix) : work(matrix.size()) {
  const std::size_t n = matrix.size();
  lower.entries.reserve(matrix.values.size() / 2);
  upper.entries.reserve(matrix.values.size() / 2);
  std::vector<std::size_t> last_row(n, n), columns;
  for (std::size_t i = 0; i < n; ++i) {
    double largest = 0;
    for (std::size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k)
      largest = std::max(largest, std::abs(matrix.values[k]));
    row_factors.push_back(largest > 0 ? 1 / largest : 0);
    columns.clear();
    for (std::size_t k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k)
      if (const std::size_t j = matrix.columns[k] - matrix.first; j < n) {
        columns.push_back(j);
        last_row[j] = i;
        work[j] = matrix.values[k] * row_factors[i];
      }

    for (const std::size_t j : columns)
      if (j < i) {
        const double factor = work[j] * inverse_pivots[j];
        lower.entries.emplace_back(j, factor);
        for (unsigned k = upper.starts[j]; k < upper.starts[j + 1]; ++k)
          if (const auto &[column, value] = upper.entries[k]; last_row[column] == i)
            work[column] -= factor * value;
      } else if (j > i) {
        upper.entries.emplace_back(j, work[j]);
      }
    // The last pivot of a matrix whose level floats is round-off.
    inverse_pivots.push_back(static_cast<float>(std::abs(work[i]) > 1e-6 ? 1 / work[i] : 1));
    lower.starts.push_back(lower.entries.size());
    upper.starts.push_back(upper.entries.size());
  }
}

void IncompleteFactors::solve(const double *right_side, double *solution, std::size_t step) const {
  for (std::size_t i = 0; i < work.size(); ++i) {
    double sum = row_factors[i] * right_side[i * step];
    for (unsigned k = lower.starts[i]; k < lower.starts[i + 1]; ++k)
      sum -= lower.entries[k].second * work[lower.entries[k].first];
    work[i] = sum;
  }
  for (std::size_t i = work.size(); i-- > 0;) {
    double sum = work[i];
    for (unsigned k = upper.starts[i + 1]; k-- > upper.starts[i];)
      sum -= upper.entries[k].second * work[upper.entries[k].first];
    solution[i * step] = work[i] = sum * inverse_pivots[i];
  }
}

} // namespace convecta
