// The connected parts of the fields, and measures of their level. All are collective.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

/// For each unknown, the least global index in its part: one component on one connected piece of
/// its field's cells.
Values label_parts(const Discretization &discretization);

/// The integral of each shape function of a field.
Values shape_integrals(const Discretization &discretization, unsigned field);

/// 1 at the leftmost, lowest node of each part of a continuous field, and else 0.
Values corners(const Discretization &discretization, unsigned field);

} // namespace convecta::internal
