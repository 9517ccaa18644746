// The convected Maxwell fluids (Reddy and Gartling 6.5.10).
#include "linear_law.h"

namespace convecta {
namespace {

class Maxwell : public LinearLaw {
public:
  explicit Maxwell(Setup &setup) : LinearLaw(setup) {
    const std::string derivative =
        setup.choice("Derivative", "The convected derivative.", {"upper", "lower", "corotational"});
    slip = derivative == "upper" ? 0 : derivative == "lower" ? 2 : 1;
  }
};

CONVECTA_PLUGIN(Maxwell, "maxwell",
                "A Polymer: tau + lambda (convected derivative of tau) = 2 eta D.");

} // namespace
} // namespace convecta
