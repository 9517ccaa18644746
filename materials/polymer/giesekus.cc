// The relaxation is  tau + alpha (lambda / eta) tau tau.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class Giesekus : public PolymerLaw {
public:
  explicit Giesekus(Setup &setup)
      : PolymerLaw(setup), alpha(per_mode(setup, "Mobility", "", "The anisotropy of the drag.",
                                          required, between(0, 1))) {
    stays_in_plane = true;
  }

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &s) const override {
    return s + alpha(at, mode) * mode.lambda / mode.eta * squared(s);
  }

private:
  PerMode alpha;
};

CONVECTA_PLUGIN(Giesekus, "giesekus", "A Polymer whose relaxation is quadratic in its stress.");

} // namespace
} // namespace convecta
