// The energy is  mu (J^(-2/3) tr C - 3) / 2 + K (J - 1)^2 / 2,  with  C = I + 2 E  and  J^2 = det
// C. All is written in E, so that a small strain keeps its digits.
#include <convecta/elastic_law.h>

namespace convecta {
namespace {

class NeoHookean : public IsotropicLaw {
public:
  using IsotropicLaw::IsotropicLaw;

  bool has_finite_strain() const override { return true; }

  Response respond(const Point &at, const SymmetricTensor &E) const override {
    const Real growth = 2 * trace(E) + 2 * (pow(trace(E), 2) - E * E) + 8 * determinant(E);
    const Real J = sqrt(1 + growth);
    const SymmetricTensor inverse = invert(isotropic(1) + 2.0 * E);
    return {shear_modulus(at) * pow(J, -2.0 / 3) * product_and_transpose(inverse, without_trace(E)),
            growth / (J + 1), J * inverse, bulk_compliance(at)};
  }
};

CONVECTA_PLUGIN(NeoHookean, "neo hookean", "A rubber at finite strain.");

} // namespace
} // namespace convecta
