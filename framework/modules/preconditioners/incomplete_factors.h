// LU factors without fill-in, of the couplings within one rank. They are in single precision and
// work on a component of a vector in place, which Ifpack's do not; a solve is bound by the bytes
// that it reads.
#pragma once

#include <convecta/advanced/preconditioner.h>

namespace convecta {

class IncompleteFactors {
public:
  explicit IncompleteFactors(const SparseRows &matrix);

  /// On every `step`th entry from the first.
  void solve(const double *right_side, double *solution, std::size_t step = 1) const;

private:
  struct Triangle {
    std::vector<unsigned> starts = {0};
    std::vector<std::pair<unsigned, float>> entries;
  };

  // With its rows scaled, the matrix is about  (I + lower) (pivots + upper).
  Triangle lower, upper;
  std::vector<double> row_factors;
  std::vector<float> inverse_pivots;
  mutable std::vector<double> work;
};

} // namespace convecta
