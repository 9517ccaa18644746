// Peterlin's closure:  tau = (eta / lambda) (f c - I),  f = (L^2 - 3) / (L^2 - tr c).  So c = I at
// rest.
#include "dumbbell_law.h"

namespace convecta {
namespace {

class FeneP : public DumbbellLaw {
public:
  using DumbbellLaw::DumbbellLaw;

  SymmetricTensor stress(const Point &at, const Mode &mode,
                         const SymmetricTensor &s) const override {
    return ((L2(at, mode) - 3) * s + isotropic(trace(s))) / slack(at, mode, s);
  }
};

CONVECTA_PLUGIN(FeneP, "fene p",
                "A Polymer of finitely extensible dumbbells, which thins in shear.");

} // namespace
} // namespace convecta
