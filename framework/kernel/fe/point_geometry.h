// Tells the plugins where they are.
#pragma once

#include "mesh/local_mesh.h"

#include <convecta/point.h>

namespace convecta::internal {

/// Makes `data` stand for a new point, so that properties are evaluated anew.
inline Point move_to(PointData &data, const Cell &cell, const MappedPoint &point) {
  for (unsigned i = 0; i < 3; ++i) {
    data.position[i].set_value(point.position[i]);
    data.normal[i].set_value(point.normal[i]);
  }
  data.inverse_jacobian = &point.inverse;
  data.cell_size = cell.size;
  data.degree = cell.degree;
  ++data.stamp;
  return Point(data);
}

} // namespace convecta::internal
