// Hooke's law between the logarithmic strain and Kirchhoff's stress.
#include <convecta/elastic_law.h>

namespace convecta {
namespace {

class Hencky : public IsotropicLaw {
public:
  using IsotropicLaw::IsotropicLaw;

  bool has_finite_strain() const override { return true; }

  Response respond_to_log_strain(const Point &at, const SymmetricTensor &strain) const override {
    return {2 * shear_modulus(at) * without_trace(strain), trace(strain), isotropic(1),
            bulk_compliance(at)};
  }

  Response respond(const Point &at, const SymmetricTensor &E) const override {
    const Response own = respond_to_log_strain(at, spectral::log_of_one_plus(2.0 * E) / 2);
    const SymmetricTensor inverse = invert(isotropic(1) + 2.0 * E);
    return {product_and_transpose(inverse, own.stress) / 2, own.dilation, inverse, own.compliance};
  }
};

CONVECTA_PLUGIN(Hencky, "hencky",
                "Hooke's law in the logarithmic strain, for metals at finite strain.");

} // namespace
} // namespace convecta
