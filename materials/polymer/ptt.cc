// Phan-Thien and Tanner (Reddy and Gartling 6.5.13): the relaxation is  Y tau,  where Y is 1 + x or
// exp x, and  x = epsilon (lambda / eta) tr tau.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class PhanThienTanner : public PolymerLaw {
public:
  explicit PhanThienTanner(Setup &setup)
      : PolymerLaw(setup),
        is_linear(setup.choice("Form", "Of the factor Y.", {"linear", "exponential"}) == "linear"),
        epsilon(per_mode(setup, "Extensibility", "", "It limits the stress in extension.", required,
                         non_negative)) {
    slip = per_mode(setup, "Slip", "", "From 0, upper convected, to 2, lower convected.", 0,
                    between(0, 2));
    stays_in_plane = true;
  }

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &s) const override {
    const Real x = epsilon(at, mode) * mode.lambda / mode.eta * trace(s);
    return (is_linear ? 1 + x : exp(x)) * s;
  }

private:
  bool is_linear;
  PerMode epsilon;
};

CONVECTA_PLUGIN(PhanThienTanner, "ptt",
                "A Polymer that relaxes faster as the trace of its stress grows.");

} // namespace
} // namespace convecta
