// The explicitly elliptic momentum equation (Reddy and Gartling 6.7.1). Applying 1 + lambda u .
// grad to the steady creeping flow of an upper convected Maxwell fluid gives
//   -div(L (eta I + lambda tau)) - lambda L' div tau + grad q = 0,
// with L = grad u, and  q = p + lambda u . grad p  in place of the pressure. The force v of a
// solvent adds  -v - lambda (u . grad v + L' v).  In the last two, v is taken from the projected
// gradient G.
#pragma once

#include "polymer_fields.h"

#include <convecta/residual.h>

namespace convecta {

class EllipticMomentum {
public:
  EllipticMomentum(Setup &setup, const PolymerFields &fields)
      : fields(fields), solvent(setup.property("Viscosity")),
        object(setup.objection("Momentum form")) {}

  /// Replaces the polymer stress, after all other plugins have added their forces.
  void add_terms(const Point &at, Residual &r) const;

  Vector outflow_traction(const Point &at) const;

private:
  void check(const Point &at, Residual &r) const;
  Vector solvent_force(const Point &at) const;

  const PolymerFields &fields;
  Property<Scalar> solvent;
  std::function<void(const std::string &)> object;
};

} // namespace convecta
