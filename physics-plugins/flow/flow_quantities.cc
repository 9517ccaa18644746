#include "flow_quantities.h"

#include "viscous_stress.h"

#include <convecta/carrier.h>

namespace convecta {

void define_flow_quantities(Setup &setup, Field<Vector> u,
                            const std::function<SymmetricTensor(const Point &)> &unstated_stress) {
  Carrier(setup).declare_pores(setup);
  setup.define("Shear rate", "1/s", "sqrt(2 D : D)",
               [u](const Point &at) { return shear_rate(at, u, at.symmetric_gradient(u)); });

  // The radial, axial and azimuthal directions are a left-handed set.
  const auto curl = [u, sign = setup.is_axisymmetric() ? -1.0 : 1.0](const Point &at) {
    const Tensor &G = at.gradient(u);
    return Vector({G[2][1] - G[1][2], G[0][2] - G[2][0], G[1][0] - G[0][1]}) * sign;
  };
  for (unsigned i = 0; i < 3; ++i)
    setup.define(std::string("Vorticity ") + "xyz"[i], "1/s", "A component of curl u.",
                 [curl, i](const Point &at) { return curl(at)[i]; });
  setup.define("Vorticity", "1/s", "In 3D the magnitude of curl u, and else its z component.",
               [curl, is_3d = setup.dimension() == 3](const Point &at) {
                 return is_3d ? norm(curl(at)) : curl(at)[2];
               });

  setup.define("Wall shear stress", "Pa",
               "The size of the tangential traction; 0 off the boundary.",
               [u, unstated_stress](const Point &at) -> Real {
                 const Vector n = at.normal();
                 if (n.norm_square() == 0)
                   return 0;
                 Vector traction = -(at.total_flux(u) * n);
                 traction += unstated_stress(at) * n;
                 return norm(traction - (traction * n) * n);
               });
}

} // namespace convecta
