// LU or symmetric indefinite factors from MUMPS, which is given each rank's part of the matrix.
#pragma once

#include "assembly/sparse_matrix.h"

namespace convecta::internal {

/// All members are collective. The pattern is analysed once, and must stay the same.
class DirectSolver {
public:
  enum class Precision { single, full };

  /// A symmetric one factorizes the mean of a matrix and its transpose, as L D L'.
  static std::unique_ptr<DirectSolver> create(const Layout &layout, Precision precision,
                                              bool is_symmetric);

  virtual ~DirectSolver() = default;

  /// Factorizes  J + E.  E is diagonal, with an entry of the row's size in each of `extra_rows`.
  /// The matrix is changed meanwhile, to save a copy, and comes back as it was. False if singular.
  virtual bool factorize(SparseMatrix &matrix, const Values &row_sizes, const Values &column_sizes,
                         const std::vector<unsigned> &extra_rows) = 0;

  virtual Values solve(const Values &right_side, bool is_transposed) = 0;

  /// About how many solves take as long as one factorization.
  virtual double solves_per_factorization() const = 0;
};

} // namespace convecta::internal
