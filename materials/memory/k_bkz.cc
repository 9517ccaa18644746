// The separable law of Kaye, Bernstein, Kearsley and Zapas (Reddy and Gartling 6.5.18 to 6.5.20).
#include <convecta/polymer.h>

namespace convecta {
namespace {

struct Kbkz : IntegralPolymerLaw {
  explicit Kbkz(Setup &setup) : IntegralPolymerLaw(setup) {
    damping =
        setup.nested_law<Damping>("Damping", R"(A damping function, such as "wagner" or "psm".)");
    const double ratio =
        setup.number("Normal stress ratio", "", "N2 / N1 in shear.", 0, {-1, 0, true});
    theta = ratio / (1 + ratio);
  }
};

CONVECTA_PLUGIN(Kbkz, "k-bkz", "An integral Polymer that forgets large strains.");

} // namespace
} // namespace convecta
