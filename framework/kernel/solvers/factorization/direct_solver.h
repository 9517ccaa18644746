// The solution of a sparse system by factors.
#pragma once

#include "solvers/factorization/factors.h"

namespace convecta::internal {

/// All members are collective. The pattern is analysed once, and must stay the same.
class DirectSolver {
public:
  /// A symmetric one factorizes the mean of a matrix and its transpose, as L D L'.
  static std::unique_ptr<DirectSolver> create(const CompressedRows &pattern, Precision precision,
                                              bool is_symmetric);

  virtual ~DirectSolver() = default;

  /// Factorizes  J + E.  E is diagonal, with an entry of the row's size in each of `extra_rows`.
  /// The matrix is changed meanwhile, to save a copy, and comes back as it was. False if singular.
  virtual bool factorize(CompressedRows &matrix, const Values &row_sizes,
                         const Values &column_sizes, const std::vector<unsigned> &extra_rows) = 0;

  virtual Values solve(const Values &right_side, bool is_transposed) = 0;

  virtual Work work() const = 0;

  /// About how many solves take as long as one factorization.
  double solves_per_factorization() const;
};

} // namespace convecta::internal
