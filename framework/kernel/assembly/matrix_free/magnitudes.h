// The sums of absolute values that the solvers scale by, for a Jacobian whose entries are never
// formed.
#pragma once

#include "assembly/matrix_free/matrix_free_jacobian.h"

namespace convecta::internal {

/// Fills in the row sums and the boundary drive. They bound those of the matrix within a small
/// factor, and vanish with them. Collective.
void estimate_magnitudes(const MatrixFreeJacobian &jacobian, System::Linearization &linearization);

} // namespace convecta::internal
