// The streamline-upwind Petrov-Galerkin method, for any equation of advection and diffusion.
#pragma once

#include <convecta/point.h>

namespace convecta {

/// The vector w for which  w . grad v  is added to each test function v. With the velocity u
/// relative to the mesh, it is  tau u,  with a time tau that is half that to cross the distance
/// between nodes, or less where diffusion is faster. It is at most ten time steps, since else w
/// would jump where u turns through zero, and no shorter step would help Newton's method there.
inline Vector upwind_shift(const Point &at, const Vector &velocity, const Real &diffusivity) {
  const Vector u = velocity - at.mesh_velocity();
  const dealii::SymmetricTensor<2, 3> G = at.cell_metric() * (1.0 * at.degree() * at.degree());
  const double least_rate = at.time_step() > 0 ? 0.1 / at.time_step() : 0;
  Real square = 144 * (G * G) * diffusivity * diffusivity + least_rate * least_rate;
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      square += 4 * G[i][j] * u[i] * u[j];
  return square > 0 ? Vector(u / sqrt(square)) : Vector();
}

} // namespace convecta
