// tau + lambda (a convected derivative of tau) = 2 eta D
#pragma once

#include <convecta/polymer.h>

namespace convecta {

class LinearLaw : public PolymerLaw {
public:
  explicit LinearLaw(Setup &setup, double fixed_slip = 0) : PolymerLaw(setup) {
    slip = fixed_slip;
    stays_in_plane = true;
  }

  SymmetricTensor relaxation(const Point & /*at*/, const Mode & /*mode*/,
                             const SymmetricTensor &s) const final {
    return s;
  }
};

} // namespace convecta
