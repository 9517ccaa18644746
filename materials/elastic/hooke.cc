// stress = 2 mu dev(strain) + K tr(strain) I,  for the small strain or for Green's.
#include <convecta/elastic_law.h>

namespace convecta {
namespace {

class Hooke : public IsotropicLaw {
public:
  using IsotropicLaw::IsotropicLaw;

  Response respond(const Point &at, const SymmetricTensor &strain) const override {
    return {2 * shear_modulus(at) * without_trace(strain), trace(strain), isotropic(1),
            bulk_compliance(at)};
  }

  std::optional<SymmetricTensor> strain_for(const Point &at,
                                            const SymmetricTensor &stress) const override {
    return without_trace(stress) / (2 * shear_modulus(at)) +
           isotropic(bulk_compliance(at) * trace(stress) / 9);
  }
};

CONVECTA_PLUGIN(Hooke, "hooke", "An isotropic solid at small strain.");

class StVenantKirchhoff : public Hooke {
public:
  using Hooke::Hooke;
  bool has_finite_strain() const override { return true; }
};

CONVECTA_PLUGIN(StVenantKirchhoff, "st venant kirchhoff",
                "Hooke's law for large rotations and moderate strain.");

} // namespace
} // namespace convecta
