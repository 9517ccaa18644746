// The kernel's side of FieldBlock.
#pragma once

#include "assembly/matrix_free/matrix_free_jacobian.h"

#include <convecta/advanced/preconditioner.h>

namespace convecta::internal {

class DiagonalBlock : public FieldBlock {
public:
  /// All blocks of a Jacobian can share these two arrays.
  struct Scratch {
    Values x, y;
  };

  /// A split time step needs a symmetric correction of a multiplier. Its viscous part gets
  /// extrapolated, which is stable only for less than 6/13 of the whole.
  enum class Purpose { iterating, splitting };

  DiagonalBlock(const MatrixFreeJacobian &jacobian, unsigned field, Purpose purpose,
                Scratch &scratch);

  void multiply(const Numbers &x, Numbers &y) const override;
  SparseRows assembled() const override;
  SparseRows low_order(unsigned component) const override;
  SparseRows assembled(const Form &form) const override;
  SparseRows low_order(const Form &form) const override;
  double sum(double value) const override;
  bool is_elliptic() const override;

  const unsigned field;
  const Space &space;
  FieldSet alone; ///< Just this field.

private:
  Form adapted(const Form &form) const;

  Purpose purpose;
  const MatrixFreeJacobian &jacobian;
  Scratch &scratch;
};

} // namespace convecta::internal
