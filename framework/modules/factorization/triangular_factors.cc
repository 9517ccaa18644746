#include "triangular_factors.h"

#include <convecta/advanced/dense.h>

#include <algorithm>

namespace convecta::factorization {

template <class Number> void TriangularFactors<Number>::clear(std::size_t expected_entries) {
  panels.clear();
  names.clear();
  for (Shelf &shelf : shelves)
    shelf.n_used = 0;
  next_shelf_size = expected_entries;
}

/// Pivots that are put off need more room than was expected.
template <class Number> Number *TriangularFactors<Number>::reserve(std::size_t count) {
  auto shelf = std::find_if(shelves.begin(), shelves.end(),
                            [&](const Shelf &one) { return one.n_used + count <= one.size; });
  if (shelf == shelves.end()) {
    const std::size_t size = std::max(count, next_shelf_size / (shelves.empty() ? 1 : 4));
    shelf = shelves.insert(shelf, {nullptr, size, 0});
    shelf->numbers.reset(new Number[size]);
  }
  shelf->n_used += count;
  return shelf->numbers.get() + shelf->n_used - count;
}

template <class Number>
void TriangularFactors<Number>::add(const DenseFront<Number> &front, int n_pivots) {
  if (n_pivots == 0)
    return;
  const std::size_t n = front.size, p = n_pivots, n_beyond = p * (2 * n - p - 1) / 2;
  Number *inverse_pivots = reserve(p + 2 * n_beyond), *lower = inverse_pivots + p,
         *upper = lower + n_beyond;
  panels.push_back({front.size, n_pivots, names.size(), inverse_pivots, lower, upper});
  names.insert(names.end(), front.rows, front.rows + n);
  names.insert(names.end(), front.columns, front.columns + n);
  gathered.resize(std::max(gathered.size(), n));

  for (int k = 0; k < n_pivots; ++k) {
    const Number inverse = inverse_pivots[k] = 1 / front.column(k)[k];
    lower = std::copy(front.column(k) + k + 1, front.column(k + 1), lower);
    const Number *row = front.entries + k;
    for (std::size_t j = k + 1; j < n; ++j)
      *upper++ = inverse * row[j * n];
  }
}

template <class Number>
void TriangularFactors<Number>::forward(Values &right_side, bool is_transposed) const {
  double *const x = gathered.data();
  for (const Panel &panel : panels) {
    const int size = panel.size, *rows = &names[panel.first_name + (is_transposed ? size : 0)];
    for (int i = 0; i < size; ++i)
      x[i] = right_side[rows[i]];
    const Number *column = is_transposed ? panel.upper : panel.lower;
    for (int k = 0; k < panel.n_pivots; ++k) {
      subtract_multiple(x + k + 1, x[k], column, size - k - 1);
      column += size - k - 1;
      x[k] *= panel.inverse_pivots[k];
    }
    for (int i = 0; i < size; ++i)
      right_side[rows[i]] = x[i];
  }
}

template <class Number>
void TriangularFactors<Number>::backward(const Values &right_side, Values &solution,
                                         bool is_transposed) const {
  double *const x = gathered.data();
  for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel) {
    const int size = panel->size, *rows = &names[panel->first_name + (is_transposed ? size : 0)],
              *columns = &names[panel->first_name + (is_transposed ? 0 : size)];
    for (int i = panel->n_pivots; i < size; ++i)
      x[i] = solution[columns[i]];
    const Number *row =
        (is_transposed ? panel->lower : panel->upper) + (panel->upper - panel->lower);
    for (int k = panel->n_pivots; k-- > 0;) {
      row -= size - k - 1;
      x[k] = right_side[rows[k]] - sum_of_products(row, x + k + 1, size - k - 1);
      solution[columns[k]] = x[k];
    }
  }
}

template class TriangularFactors<float>;
template class TriangularFactors<double>;

} // namespace convecta::factorization
