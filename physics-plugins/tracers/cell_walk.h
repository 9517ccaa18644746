// Takes a particle through one cell, by Dormand and Prince's method in the cell's own coordinates.
// It stops at the faces, across which the velocity has kinks.
#pragma once

#include "local_flow.h"

namespace convecta {

struct Particle {
  std::size_t cell;
  Triple point;
  double time;
  double *integrals;
};

struct CellWalk {
  /// Returns the face through which it leaves the cell before the end, if it does. It slides along
  /// a wall. `visit` sees it after each step, and may stop it by returning false.
  std::optional<unsigned> operator()(Particle &particle, double end,
                                     const std::function<bool()> &visit) const;

  const LocalFlow &flow;
  std::size_t n_integrals;
};

} // namespace convecta
