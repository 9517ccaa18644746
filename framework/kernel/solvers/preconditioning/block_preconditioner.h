// One sweep of Gauss-Seidel over the fields. Multipliers come first, by their Schur complements,
// and the vectors that they constrain come last. With exact blocks a saddle point takes two
// iterations.
#pragma once

#include "solvers/preconditioning/diagonal_block.h"

namespace convecta::internal {

/// All members are collective.
class BlockPreconditioner {
public:
  BlockPreconditioner(const MatrixFreeJacobian &jacobian, DiagonalBlock::Purpose purpose);

  /// Approximately solves  J x = b  within some fields, and leaves the others of x as they are.
  void apply(const Values &b, Values &x, const FieldSet &fields) const;

  const DiagonalBlock::Purpose purpose;

private:
  struct Stage {
    std::unique_ptr<DiagonalBlock> block;
    Preconditioner::Inverse inverse;
    mutable Numbers right_side, solution;
  };

  Preconditioner::Inverse invert_global_unknown(const DiagonalBlock &block);

  const MatrixFreeJacobian &jacobian;
  std::vector<Stage> stages;
  mutable DiagonalBlock::Scratch scratch;
};

} // namespace convecta::internal
