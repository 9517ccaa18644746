// The arbitrary Lagrangian-Eulerian description. Shape functions and weights stay those of the mesh
// as it was given. With F = I + grad d and the mesh's velocity w, plugins see
//   grad f F^-1,   df/dt - w . grad f,   the place X + d,   and a normal along N F^-1,
// and their terms go back as  J f0  and  J F^-1 f1.  All that is in Real, so the Jacobian has it
// too.
#pragma once

#include "mesh/cell_map.h"
#include "plugins/point_scratch.h"

namespace convecta::internal {

class MeshMotion {
public:
  /// Turns the state of a point into that on the moved mesh.
  void push_forward(PointScratch &scratch, const MappedPoint &point, bool is_on_axis,
                    bool has_previous);

  /// Turns the terms that were added since into those on the given mesh. They are NaN where it is
  /// inside out.
  void pull_back(PointScratch &scratch, const MappedPoint &point) const;

  Tensor inverse; ///< F^-1

private:
  void move_geometry(PointScratch &scratch, const MappedPoint &point, bool is_on_axis);

  bool is_inverted = false;
};

} // namespace convecta::internal
