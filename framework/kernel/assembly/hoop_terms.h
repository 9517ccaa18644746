// What the turning of the unit vectors adds to derivatives in an axisymmetric case. The azimuthal
// derivative of a vector u is  W u / r,  and that of a tensor A is  (W A + A W') / r,  where W
// turns the radial into the azimuthal direction.
#pragma once

#include "plugins/point_scratch.h"

namespace convecta::internal {

/// Completes the gradients and Laplacians of the fields. On the axis these are the limits.
void add_hoop_terms(PointScratch &scratch, const Real &radius, bool is_on_axis,
                    bool has_laplacians);

/// The gradient of a test function has hoop terms too. They multiply its value.
void fold_hoop_terms(PointScratch &scratch, const Real &radius);

} // namespace convecta::internal
