// Trilinos' distributed matrix, its smoothed-aggregation multigrid ML, and its direct solver.
#pragma once

#include <convecta/advanced/preconditioner.h>

class Epetra_CrsMatrix;
namespace ML_Epetra {
class MultiLevelPreconditioner;
}

namespace convecta {

/// All members are collective.
class DistributedMatrix {
public:
  explicit DistributedMatrix(const SparseRows &rows);

  void multiply(const Numbers &x, Numbers &y) const;

  std::shared_ptr<Epetra_CrsMatrix> matrix;
};

class AlgebraicMultigrid {
public:
  struct Options {
    double threshold;    ///< Couplings below this, relative to the diagonal, do not join two nodes.
    bool smooths_finest; ///< Else a cycle is just the correction from the coarser levels.
    bool smooths_aggregates =
        true; ///< Else it is slower, but the levels of an M-matrix are such too.
  };

  AlgebraicMultigrid(const SparseRows &rows, const Options &wanted);

  /// One cycle from zero.
  void solve(const Numbers &right_side, Numbers &solution) const;

private:
  DistributedMatrix finest;
  std::shared_ptr<Numbers> places;
  std::shared_ptr<ML_Epetra::MultiLevelPreconditioner> levels;
};

/// LU factors by MUMPS.
class ExactFactors {
public:
  explicit ExactFactors(const SparseRows &rows);

  void solve(const Numbers &right_side, Numbers &solution) const;

private:
  struct Parts;
  std::shared_ptr<Parts> parts;
};

} // namespace convecta
