// The connected parts of the fields, and measures of their level. All are collective.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

/// For each unknown, the least global index in its part: one component on one connected piece of
/// its field's cells.
Values label_parts(const Discretization &discretization);

/// The integral of each shape function of a field, times a function of place and component.
Values shape_integrals(const Discretization &discretization, unsigned field,
                       const std::function<double(const Place &, unsigned)> &factor = nullptr);

/// Says where the greatest of these numbers is, of which there is one for each cell.
std::string place_of_greatest(const LocalMesh &mesh, const std::vector<double> &numbers);

/// 1 at the leftmost, lowest node of each part of a continuous field, and else 0.
Values corners(const Discretization &discretization, unsigned field);

} // namespace convecta::internal
