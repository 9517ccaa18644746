// LU factors from MUMPS, which is given each rank's part of the matrix.
#pragma once

#include "assembly/sparse_matrix.h"

namespace convecta::internal {

/// All members are collective. The pattern is analysed once, and must stay the same.
class DirectSolver {
public:
  explicit DirectSolver(const Layout &layout);
  ~DirectSolver();

  /// Factorizes  J + E.  E is diagonal, with an entry of the row's size in each of `extra_rows`.
  /// The matrix is changed meanwhile, to save a copy, and comes back as it was. False if singular.
  bool factorize(SparseMatrix &matrix, const Values &row_sizes, const Values &column_sizes,
                 const std::vector<unsigned> &extra_rows);

  Values solve(const Values &right_side);

  /// About how many solves take as long as one factorization.
  double solves_per_factorization() const;

private:
  struct Mumps;

  const Layout &layout;
  std::unique_ptr<Mumps> mumps;
  Values row_factors, column_factors;
};

} // namespace convecta::internal
