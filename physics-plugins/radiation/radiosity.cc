#include "radiosity.h"

#include <deal.II/lac/vector.h>

#include <numeric>

namespace convecta {

std::vector<double> Radiosity::seen(const std::vector<double> &leaving) const {
  std::vector<double> result(n);
  for (std::size_t i = 0; i < n; ++i)
    result[i] = std::transform_reduce(leaving.begin(), leaving.end(), &view->between[i * n], 0.0);
  return result;
}

/// The factors may be for somewhat other reflectivities, so it refines their solution.
std::vector<double> Radiosity::solve(const std::vector<double> &first,
                                     const std::vector<double> &sent) const {
  std::vector<double> G(n), leaving = first;
  dealii::Vector<double> change(n);
  for (unsigned round = 0; round < 20; ++round) {
    const std::vector<double> arriving = seen(leaving);
    for (std::size_t i = 0; i < n; ++i)
      change[i] = arriving[i] + view->to_surroundings[i] * sent[n_sent * i + 2] - G[i];
    factors.solve(change);
    double size = 0;
    for (std::size_t i = 0; i < n; ++i) {
      G[i] += change[i];
      size = std::max(size, std::abs(G[i]));
      leaving[i] = first[i] + reflectivities[i] * G[i];
    }
    if (reflectivities == factorized_for || change.linfty_norm() <= 1e-14 * size)
      break;
  }
  return G;
}

std::vector<double> Radiosity::answer(const std::vector<double> &sent) {
  if (!std::isfinite(std::accumulate(sent.begin(), sent.end(), 0.0)))
    return irradiation = std::vector<double>(n, NAN);
  std::vector<double> emission(n);
  reflectivities.resize(n);
  bool is_near = !factorized_for.empty();
  for (std::size_t i = 0; i < n; ++i) {
    emission[i] = sent[n_sent * i];
    // Between perfect mirrors there would be no solution.
    reflectivities[i] = std::min(sent[n_sent * i + 1], 1 - 1e-9);
    is_near =
        is_near && std::abs(reflectivities[i] - factorized_for[i]) <= 0.1 * (1 - factorized_for[i]);
  }
  if (!is_near) {
    factors.reinit(n);
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < n; ++i)
        factors(i, j) = (i == j ? 1 : 0) - view->between[i * n + j] * reflectivities[j];
    factors.compute_lu_factorization();
    factorized_for = reflectivities;
  }
  return irradiation = solve(emission, sent);
}

std::vector<double> Radiosity::derivative(const std::vector<double> &change) const {
  if (factorized_for.empty())
    return irradiation;
  std::vector<double> leaving(n);
  for (std::size_t i = 0; i < n; ++i)
    leaving[i] = change[n_sent * i] + change[n_sent * i + 1] * irradiation[i];
  return solve(leaving, change);
}

} // namespace convecta
