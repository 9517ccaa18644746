#include "mesh/resampling.h"

#include <algorithm>

namespace convecta::internal {

std::vector<double> transformed(unsigned dim, std::size_t n, std::vector<double> values,
                                const std::array<std::vector<double>, 3> &matrices) {
  std::size_t step = 1;
  for (unsigned d = 0; d < dim; ++d) {
    const std::size_t m = matrices[d].size() / n, n_blocks = values.size() / (n * step);
    std::vector<double> next(n_blocks * m * step);
    for (std::size_t block = 0; block < n_blocks; ++block)
      for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t k = 0; k < step; ++k)
            next[(block * m + i) * step + k] +=
                matrices[d][i * n + j] * values[(block * n + j) * step + k];
    values = std::move(next);
    step *= m;
  }
  return values;
}

std::vector<double> resampled(unsigned dim, unsigned degree, const std::vector<double> &values,
                              unsigned new_degree, const Place &low, const Place &high) {
  std::array<std::vector<double>, 3> matrices;
  for (unsigned d = 0; d < dim; ++d)
    for (const double node : lobatto_line(new_degree).points)
      for (unsigned j = 0; j <= degree; ++j)
        matrices[d].push_back(lagrange(degree, j, (1 - node) * low[d] + node * high[d]));
  return transformed(dim, degree + 1, values, matrices);
}

unsigned lower_degree(unsigned dim, unsigned degree, std::vector<double> &coordinates) {
  const std::size_t n = n_nodes(dim, degree);
  double thinnest = HUGE_VAL, farthest = 0;
  for (unsigned d = 0; d < dim; ++d) {
    const auto [low, high] = std::minmax_element(&coordinates[d * n], &coordinates[d * n] + n);
    thinnest = std::min(thinnest, *high - *low);
    farthest = std::max({farthest, -*low, *high});
  }
  const double tolerance = 1e-11 * thinnest + 1e-14 * farthest;
  for (unsigned lower = 1; lower < degree; ++lower) {
    std::vector<double> fewer = resampled(dim, degree, coordinates, lower);
    if (std::equal(coordinates.begin(), coordinates.end(),
                   resampled(dim, lower, fewer, degree).begin(),
                   [&](double a, double b) { return std::abs(a - b) <= tolerance; })) {
      coordinates = std::move(fewer);
      return lower;
    }
  }
  return degree;
}

} // namespace convecta::internal
