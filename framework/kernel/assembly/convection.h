// The Eulerian step of split ALE, after van Haaren et al.: the polynomials of a state are shifted
// by s, the path of the material relative to the mesh, and projected back on each element.
//
// With g = s . grad q, and [ ] for the upwind side less the own one, a test function v gets
//   - int (g - s . grad g / 2) v  +  int over the inflow faces of
//   |s . n| ( ([q] - [g] / 2) v + ([q] / 2 - [g] / 6) s . grad v ).
// The first part shifts the element's own polynomial. The second is the integral over the strip
// that a face sweeps, in which the neighbour's takes its place. A uniform state stays so, and where
// div s = 0 the total changes only by what crosses the boundary.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// The change of x when each Setup::point_state is convected over a step; empty if there are none.
/// Adds what has left the mesh to System::findings. Collective.
Values convect_states(System &system, double step, const Values &x);

} // namespace convecta::internal
