// The general Oldroyd law (Reddy and Gartling, problem 6.1), with the corotational derivative °:
//   tau + lambda tau° + mu tr(tau) D - mu_1 (tau D + D tau) = 2 eta (D + lambda_1 D° - mu_2 D D).
// The state is  s = tau - 2 eta (lambda_1 / lambda) D,  whose equation has no D°.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class GeneralOldroyd : public PolymerLaw {
public:
  explicit GeneralOldroyd(Setup &setup)
      : PolymerLaw(setup),
        lambda_1(per_mode(setup, "Retardation time", "s", "lambda_1.", 0, non_negative)),
        mu(per_mode(setup, "Trace time", "s", "mu, the factor on tr(tau) D.", 0)),
        mu_1(per_mode(setup, "Stress coupling time", "s", "mu_1, that on tau D + D tau.", 0)),
        mu_2(per_mode(setup, "Rate coupling time", "s", "mu_2, that on D D.", 0)) {
    slip = 1;
    stays_in_plane = true;
  }

  SymmetricTensor stress(const Point &at, const Mode &mode,
                         const SymmetricTensor &s) const override {
    const Real retardation = mode.shift * lambda_1(at, mode);
    return retardation > 0 ? s + 2 * mode.eta * retardation / mode.lambda * mode.D() : s;
  }

  SymmetricTensor relaxation(const Point &at, const Mode &mode,
                             const SymmetricTensor &s) const override {
    const SymmetricTensor &D = mode.D(), tau = stress(at, mode, s);
    return tau + mode.shift * (mu(at, mode) * trace(tau) * D -
                               mu_1(at, mode) * product_and_transpose(D, tau) +
                               2 * mode.eta * mu_2(at, mode) * squared(D));
  }

private:
  PerMode lambda_1, mu, mu_1, mu_2;
};

CONVECTA_PLUGIN(GeneralOldroyd, "general oldroyd",
                "A Polymer with Oldroyd's six constants, which is linear in its stress.");

} // namespace
} // namespace convecta
