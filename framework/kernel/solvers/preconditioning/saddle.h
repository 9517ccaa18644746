// Operators on the nodes of a multiplier, from the point Jacobians of the field that it constrains.
#pragma once

#include "assembly/matrix_free/matrix_free_jacobian.h"

#include <convecta/advanced/preconditioner.h>

namespace convecta::internal {

/// See the members of FieldBlock that take a Form. Collective.
SparseRows assemble_form(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                         const FieldBlock::Form &form);
SparseRows difference_form(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                           const FieldBlock::Form &form);

/// Sets FieldBlock::volume and held_area. Collective.
void measure_multiplier(const MatrixFreeJacobian &jacobian, unsigned multiplier, FieldBlock &block);

} // namespace convecta::internal
