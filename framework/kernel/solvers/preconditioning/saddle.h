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

/// What stabilizes a multiplier of degree 1 beside a field of degree 1. `visit(cell, matrix)` gets
/// it for the vertices of each cell.
void for_each_bubble_matrix(const MatrixFreeJacobian &jacobian, unsigned multiplier,
                            const std::function<void(unsigned, const double *)> &visit);

} // namespace convecta::internal
