// Chilcott and Rallison:  tau = (eta / lambda) f (c - I),  f = L^2 / (L^2 - tr c).
#include "dumbbell_law.h"

namespace convecta {
namespace {

class FeneCR : public DumbbellLaw {
public:
  explicit FeneCR(Setup &setup) : DumbbellLaw(setup) { stays_in_plane = true; }

  SymmetricTensor stress(const Point &at, const Mode &mode,
                         const SymmetricTensor &s) const override {
    return L2(at, mode) / slack(at, mode, s) * s;
  }
};

CONVECTA_PLUGIN(FeneCR, "fene cr",
                "A Polymer of finitely extensible dumbbells, with a constant shear viscosity.");

} // namespace
} // namespace convecta
