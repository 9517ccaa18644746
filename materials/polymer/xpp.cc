// The extended Pom-Pom law in one equation (Verbeeten, Peters and Baaijens 2001). With the modulus
// G = eta / lambda  and the stretch  Lambda^2 = 1 + tr tau / (3 G),  the relaxation is
//   alpha tau tau / G + f tau + G (f - 1) I,
//   f = 2 (lambda / lambda_s) exp(2 (Lambda - 1) / q) (1 - 1 / Lambda)
//       + (1 - alpha tau : tau / (3 G^2)) / Lambda^2.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class ExtendedPomPom : public PolymerLaw {
public:
  explicit ExtendedPomPom(Setup &setup)
      : PolymerLaw(setup),
        lambda_s(per_mode(setup, "Stretch time", "s", "Of the backbone.", required, positive)),
        q(per_mode(setup, "Arms", "", "At each end of the backbone.", required, positive)),
        alpha(per_mode(setup, "Mobility", "", "The anisotropy of the drag.", 0, between(0, 1))) {}

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &tau) const override {
    const Real kappa = mode.lambda / mode.eta, mean = trace(tau) / 3;
    const Real Lambda = sqrt(1 + kappa * mean), drag = alpha(at, mode) * kappa;
    const Real retraction =
        2 * mode.lambda / (mode.shift * lambda_s(at, mode)) * exp(2 * (Lambda - 1) / q(at, mode));
    // G (f - 1), in a form that keeps its digits in slow flow.
    const Real excess = retraction * mean / (Lambda * (Lambda + 1)) -
                        (mean + drag * (tau * tau) / 3) / (Lambda * Lambda);
    return drag * squared(tau) + (1 + kappa * excess) * tau + isotropic(excess);
  }

private:
  PerMode lambda_s, q, alpha;
};

CONVECTA_PLUGIN(ExtendedPomPom, "xpp",
                "A Polymer of branched molecules: the extended Pom-Pom law, in its stress alone.");

} // namespace
} // namespace convecta
