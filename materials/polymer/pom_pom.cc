// The differential Pom-Pom law (McLeish and Larson 1998), with the stretch relaxation of Blackwell,
// McLeish and Harlen (2000). An upper convected c gives the orientation  S = c / tr c,  and
//   tau = (eta / lambda) (3 Lambda^2 S - I),
//   D Lambda / Dt = Lambda D : S - (Lambda - 1) exp(2 (Lambda - 1) / q) / lambda_s.
#include <convecta/polymer.h>

namespace convecta {
namespace {

class PomPom : public PolymerLaw {
public:
  explicit PomPom(Setup &setup)
      : PolymerLaw(setup), log_stretch(scalar_state("log stretch")),
        lambda_s(per_mode(setup, "Stretch time", "s", "Of the backbone.", required, positive)),
        q(per_mode(setup, "Arms", "", "At each end of the backbone.", required, positive)) {
    stays_in_plane = true;
  }

  SymmetricTensor relaxation(const Point & /*at*/, const Mode & /*mode*/,
                             const SymmetricTensor &s) const override {
    return s;
  }

  /// With  c = I + kappa s,  in a form that keeps its digits in slow flow.
  SymmetricTensor stress(const Point & /*at*/, const Mode &mode,
                         const SymmetricTensor &s) const override {
    const Real kappa = mode.lambda / mode.eta, excess = expm1(2 * mode[log_stretch]);
    if (kappa == 0)
      return s;
    return (3 * (1 + excess) * s + isotropic(3 * excess / kappa - trace(s))) /
           (3 + kappa * trace(s));
  }

  Real growth(const Point &at, const Mode &mode, const SymmetricTensor &s,
              ScalarState /*which*/) const override {
    const Real kappa = mode.lambda / mode.eta, excess = expm1(mode[log_stretch]);
    if (kappa == 0)
      return -excess;
    const Real stretching = kappa * (mode.D() * s) / (3 + kappa * trace(s));
    return mode.lambda * (stretching - excess / (1 + excess) * exp(2 * excess / q(at, mode)) /
                                           (mode.shift * lambda_s(at, mode)));
  }

private:
  ScalarState log_stretch;
  PerMode lambda_s, q;
};

CONVECTA_PLUGIN(PomPom, "pom pom", "A Polymer of branched molecules, whose backbones stretch.");

} // namespace
} // namespace convecta
