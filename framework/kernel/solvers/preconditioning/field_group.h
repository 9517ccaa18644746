// The kernel's side of CoupledBlock.
#pragma once

#include "assembly/matrix_free/matrix_free_jacobian.h"
#include "solvers/preconditioning/cell_matrices.h"

namespace convecta::internal {

/// What the linear solver knows of a Jacobian.
struct JacobianSizes {
  const Values &rows;
  const std::vector<double> &fields;
  const std::vector<unsigned> &anchors; ///< See NullSpace.
};

/// False for tensors, and for discontinuous fields other than multipliers.
bool may_join_group(const Space &space);

/// The groups of fields that act on each other, each after those that it depends on. A field to
/// which the user gives a preconditioner is in none.
std::vector<FieldSet> coupled_groups(const MatrixFreeJacobian &jacobian);

class FieldGroup : public CoupledBlock {
public:
  FieldGroup(const MatrixFreeJacobian &jacobian, FieldSet members);

  /// Whether the present Jacobian has the same free unknowns as the first. Collective.
  bool still_fits() const;

  /// Before each update of an inverse.
  void follow(const JacobianSizes &sizes);

  void multiply(Values &x, Values &y) const override;
  void for_each_cell(const std::function<void(const std::vector<unsigned> &)> &) const override;
  CompressedRows &assemble(const Damping &damping,
                           const std::function<void(const CellMatrix &)> &visit) override;
  Values restricted(const Values &residual) const override { return level.restricted(residual); }
  void add_prolonged(Values coarse_change, Values &change) const override;
  std::unique_ptr<DirectSolver> analyse(const CompressedRows &pattern) const override;

  const FieldSet members;

private:
  void add_to_coarse(const CellMatrix &cell);
  void stabilize(unsigned multiplier);
  Values hidden_openings(unsigned multiplier) const;
  void hold_anchors();
  void clear_held(Values &values) const;

  const MatrixFreeJacobian &jacobian;
  VertexLevel level;
  SparseMatrix coarse_matrix;
  std::vector<unsigned> anchors;
};

} // namespace convecta::internal
