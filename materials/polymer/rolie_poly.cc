// Entangled linear chains (Likhtman and Graham 2003). With the conformation  c = I + tau / G  and
// the stretch  Lambda^2 = tr c / 3,  the relaxation is
//   tau + lambda r (G c + beta Lambda^(2 delta) tau),   r = 2 (1 - 1 / Lambda) / lambda_R.
// Chains with  lambda_R = 0  do not stretch, and have  r = 2 D : c / tr c.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class RoliePoly : public PolymerLaw {
public:
  explicit RoliePoly(Setup &setup)
      : PolymerLaw(setup),
        lambda_R(per_mode(setup, "Rouse time", "s", "Of the stretch; 0 for none.", required,
                          non_negative)),
        beta(per_mode(setup, "Constraint release", "", "beta, its strength.", 1, non_negative)),
        delta(per_mode(setup, "Stretch exponent", "", "delta, by which stretch weakens that.",
                       -0.5)) {}

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &tau) const override {
    const Real kappa = mode.lambda / mode.eta, Lambda = sqrt(1 + kappa * trace(tau) / 3);
    const Real rouse_time = mode.shift * lambda_R(at, mode);
    // G r, in a form that keeps its digits in slow flow.
    const Real retraction = rouse_time > 0
                                ? 2 * trace(tau) / (3 * Lambda * (Lambda + 1) * rouse_time)
                                : 2 * (mode.D() * tau) / (3 * Lambda * Lambda);
    const Real release = beta(at, mode) * pow(Lambda, 2 * delta(at, mode));
    return tau + mode.lambda * retraction * (isotropic(1) + kappa * (1 + release) * tau);
  }

private:
  PerMode lambda_R, beta, delta;
};

CONVECTA_PLUGIN(RoliePoly, "rolie poly",
                "A Polymer of entangled chains that reptate, retract and release constraints.");

} // namespace
} // namespace convecta
