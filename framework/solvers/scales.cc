#include "solvers/scales.h"

#include "runtime/ranks.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// The largest entries of the residual and of each block of the Jacobian.
struct Magnitudes {
  std::vector<double> residual, blocks;

  double block(std::size_t row, std::size_t column) const {
    return blocks[row * residual.size() + column];
  }

  /// The size of a field at which it balances the other terms of the equations of `row`.
  double balance(std::size_t row, std::size_t field, const std::vector<double> &sizes) const {
    double others = residual[row];
    for (std::size_t g = 0; g < sizes.size(); ++g)
      others = g == field ? others : std::max(others, block(row, g) * sizes[g]);
    return others / block(row, field);
  }
};

/// A field with no diagonal block is a multiplier, which takes its size from the other equations.
std::vector<double> induced_sizes(const Magnitudes &magnitudes, const std::vector<double> &sizes) {
  std::vector<double> result = sizes;
  for (std::size_t f = 0; f < sizes.size(); ++f)
    if (magnitudes.block(f, f) > 0)
      result[f] = std::max(sizes[f], magnitudes.balance(f, f, sizes));
  for (std::size_t f = 0; f < sizes.size(); ++f) {
    double least = HUGE_VAL;
    for (std::size_t row = 0; magnitudes.block(f, f) == 0 && row < sizes.size(); ++row)
      if (magnitudes.block(row, f) > 0)
        least = std::min(least, magnitudes.balance(row, f, result));
    result[f] = std::isfinite(least) ? std::max(sizes[f], least) : result[f];
  }
  return result;
}

} // namespace

std::vector<double> field_maxima(const Discretization &discretization, const Values &values) {
  std::vector<double> maxima(discretization.spaces.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    double &maximum = maxima[discretization.field_of[i]];
    maximum = std::isnan(values[i]) ? HUGE_VAL : std::max(maximum, std::abs(values[i]));
  }
  return ranks::max(maxima);
}

std::vector<double> field_ranges(const Discretization &discretization, const Values &x) {
  const std::size_t n = discretization.spaces.size();
  std::vector<double> extremes(2 * n, -HUGE_VAL);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const std::size_t f = discretization.field_of[i];
    extremes[f] = std::max(extremes[f], x[i]);
    extremes[n + f] = std::max(extremes[n + f], -x[i]);
  }
  extremes = ranks::max(extremes);
  std::vector<double> ranges(n);
  for (std::size_t f = 0; f < n; ++f)
    ranges[f] = std::max(0.0, discretization.spaces[f].n_components > 1
                                  ? std::max(extremes[f], extremes[n + f])
                                  : extremes[f] + extremes[n + f]);
  return ranges;
}

Scales::Scales(const Discretization &discretization, const SparseMatrix &jacobian, const Values &x,
               const Values &residual)
    : rows(x.size()) {
  const std::size_t n = discretization.spaces.size();
  const std::vector<unsigned short> &field_of = discretization.field_of;
  Values by_column_field(x.size() * n);
  Magnitudes magnitudes = {field_maxima(discretization, residual), std::vector<double>(n * n)};
  for (std::size_t row = 0; row < x.size(); ++row)
    for (std::size_t k = jacobian.starts[row], end = jacobian.starts[row + 1]; k < end;) {
      const std::size_t f = field_of[jacobian.columns[k]];
      double sum = 0;
      for (; k < end && field_of[jacobian.columns[k]] == f; ++k)
        sum += std::abs(jacobian.values[k]);
      by_column_field[row * n + f] += sum;
      double &block = magnitudes.blocks[field_of[row] * n + f];
      block = std::max(block, by_column_field[row * n + f]);
    }
  magnitudes.blocks = ranks::max(magnitudes.blocks);

  // Sizes spread from field to field. One that nothing drives will stay zero, so any scale serves.
  fields = induced_sizes(magnitudes, field_maxima(discretization, x));
  for (auto zero = fields.begin(); (zero = std::find(zero, fields.end(), 0.0)) != fields.end();) {
    const std::vector<double> induced = induced_sizes(magnitudes, fields), before = fields;
    for (std::size_t f = 0; f < n; ++f)
      fields[f] = fields[f] > 0 ? fields[f] : induced[f];
    if (fields == before)
      *zero = 1;
  }

  for (std::size_t row = 0; row < x.size(); ++row)
    for (std::size_t f = 0; f < n; ++f)
      rows[row] += by_column_field[row * n + f] * fields[f];
  discretization.layout().combine(rows);
}

} // namespace convecta::internal
