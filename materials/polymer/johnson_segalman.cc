// A Maxwell fluid whose strands slip against the flow (Reddy and Gartling 6.5.12).
#include "linear_law.h"

namespace convecta {
namespace {

struct JohnsonSegalman : LinearLaw {
  explicit JohnsonSegalman(Setup &setup) : LinearLaw(setup) {
    slip = per_mode(setup, "Slip", "", "From 0, upper convected, to 2, lower convected.", required,
                    between(0, 2));
  }
};

CONVECTA_PLUGIN(JohnsonSegalman, "johnson segalman",
                "A Polymer of Maxwell modes with any convected derivative.");

} // namespace
} // namespace convecta
