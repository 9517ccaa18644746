#include "elimination.h"

#include <set>

namespace convecta {

/// The unknown with the fewest neighbours goes first.
std::optional<std::size_t> Elimination::factorize() {
  std::set<std::pair<std::size_t, std::size_t>> queue;
  for (std::size_t i = 0; i < rows.size(); ++i)
    queue.emplace(rows[i].size(), i);
  while (!queue.empty()) {
    const std::size_t p = queue.extract(queue.begin()).value().second;
    Pivot &pivot = pivots.emplace_back(Pivot{p, leaks[p], {}});
    for (const auto &[j, coupling] : rows[p])
      pivot.diagonal += coupling;
    if (pivot.diagonal == 0)
      return p;
    for (const auto &[i, unused] : rows[p]) {
      queue.erase({rows[i].size(), i});
      const double factor = pivot.factors[i] = rows[i].extract(p).mapped() / pivot.diagonal;
      leaks[i] += factor * leaks[p];
      for (const auto &[j, coupling] : rows[p])
        if (j != i)
          rows[i][j] += factor * coupling;
      queue.emplace(rows[i].size(), i);
    }
  }
  return std::nullopt;
}

std::vector<double> Elimination::solve(std::vector<double> b) const {
  for (const Pivot &pivot : pivots)
    for (const auto &[i, factor] : pivot.factors)
      b[i] += factor * b[pivot.index];
  for (auto pivot = pivots.rbegin(); pivot != pivots.rend(); ++pivot) {
    for (const auto &[j, coupling] : rows[pivot->index])
      b[pivot->index] += coupling * b[j];
    b[pivot->index] /= pivot->diagonal;
  }
  return b;
}

} // namespace convecta
