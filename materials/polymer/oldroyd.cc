// Maxwell modes beside a solvent, which is the material's Viscosity (Reddy and Gartling 6.5.16).
#include "linear_law.h"

namespace convecta {
namespace {

struct OldroydB : LinearLaw {
  explicit OldroydB(Setup &setup) : LinearLaw(setup, 0) {}
};

CONVECTA_PLUGIN(OldroydB, "oldroyd b", "A Polymer of upper convected Maxwell modes.");

struct OldroydA : LinearLaw {
  explicit OldroydA(Setup &setup) : LinearLaw(setup, 2) {}
};

CONVECTA_PLUGIN(OldroydA, "oldroyd a", "A Polymer of lower convected Maxwell modes.");

} // namespace
} // namespace convecta
