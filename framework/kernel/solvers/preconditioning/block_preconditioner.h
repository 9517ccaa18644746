// One sweep of Gauss-Seidel over the fields. Groups that have a coupled preconditioner come first.
// Of the others, multipliers come first, by their Schur complements, and the vectors that they
// constrain come last. With exact blocks a saddle point then takes two iterations.
#pragma once

#include "solvers/preconditioning/diagonal_block.h"
#include "solvers/preconditioning/field_group.h"

namespace convecta::internal {

/// All members are collective.
class BlockPreconditioner {
public:
  /// A group of fields with its inverse. These outlive a sweep, since their patterns stay.
  struct Group {
    std::unique_ptr<FieldGroup> block;
    std::unique_ptr<CoupledPreconditioner::Inverse> inverse;
  };

  /// Brings the groups up to date with the Jacobian.
  static void update(std::vector<Group> &groups, const MatrixFreeJacobian &jacobian,
                     const JacobianSizes &sizes, const CoupledPreconditioner &method);

  BlockPreconditioner(const MatrixFreeJacobian &jacobian, DiagonalBlock::Purpose purpose,
                      const std::vector<Group> &groups, bool may_vary);

  /// Approximately solves  J x = b  within some fields, and leaves the others of x as they are.
  /// They must hold all of a group, or none of it.
  void apply(const Values &b, Values &x, const FieldSet &fields) const;

  const DiagonalBlock::Purpose purpose;

private:
  struct Stage {
    std::unique_ptr<DiagonalBlock> block;
    Preconditioner::Inverse inverse;
    mutable Numbers right_side, solution;
  };

  Preconditioner::Inverse invert_global_unknown(const DiagonalBlock &block);

  /// Whether the fields that are `done` act on these rows. Then scratch.y has their part.
  bool find_known_terms(Values &x, const FieldSet &rows, const FieldSet &done) const;
  void apply_group(const Group &group, const Values &b, Values &x, FieldSet &done) const;

  const MatrixFreeJacobian &jacobian;
  const std::vector<Group> &groups;
  std::vector<Stage> stages;
  mutable DiagonalBlock::Scratch scratch;
  mutable Values group_side, group_solution;
};

} // namespace convecta::internal
