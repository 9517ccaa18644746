// In the axes of the material:  e_i = s_i / E_i - sum_j nu_ji s_j / E_j,  and  e_ij = s_ij / (2
// G_ij).
#include <convecta/elastic_law.h>

namespace convecta {
namespace {

class Orthotropic : public ElasticLaw {
public:
  explicit Orthotropic(Setup &setup)
      : E(setup.coefficients("Young moduli", "Pa", "Along the axes 1, 2 and 3.", 3, required,
                             positive)),
        nu(setup.coefficients("Poisson ratios", "",
                              "12, 13 and 23: the second axis shrinks as the first is pulled.", 3)),
        G(setup.coefficients("Shear moduli", "Pa", "12, 13 and 23.", 3, required, positive)),
        first(read_axis(setup, "First axis", "1, 0, 0")),
        second(read_axis(setup, "Second axis", "0, 1, 0")),
        poor_ratios(setup.objection("Poisson ratios")), poor_axes(setup.objection("First axis")) {}

  Response respond(const Point &at, const SymmetricTensor &strain) const override {
    return {apply(at, strain, true)};
  }

  std::optional<SymmetricTensor> strain_for(const Point &at,
                                            const SymmetricTensor &stress) const override {
    return apply(at, stress, false);
  }

private:
  using Three = std::vector<Coefficient<Scalar>>;

  static Three read_axis(Setup &setup, const std::string &name, const char *value) {
    return setup.coefficients(
        name, "", "Three components. The second axis is made normal to the first.", 3, value);
  }

  Tensor axes(const Point &at) const {
    Tensor rows;
    rows[0] = Vector({first[0](at), first[1](at), first[2](at)});
    rows[2] = cross_product_3d(rows[0], Vector({second[0](at), second[1](at), second[2](at)}));
    if (norm(rows[2]) == 0)
      poor_axes("This and the Second axis must not be zero or parallel.");
    rows[1] = cross_product_3d(rows[2], rows[0]);
    for (unsigned i = 0; i < 3; ++i)
      rows[i] /= norm(rows[i]);
    return rows;
  }

  /// The compliance, or its inverse.
  SymmetricTensor apply(const Point &at, const SymmetricTensor &argument, bool is_inverse) const {
    SymmetricTensor compliance;
    for (unsigned i = 0; i < 3; ++i) {
      entry(compliance, i) = 1 / E[i](at);
      entry(compliance, 3 + i) = -nu[i](at) / E[i / 2](at);
    }
    if (determinant(compliance) <= 0 ||
        compliance[0][0] * compliance[1][1] <= pow(compliance[0][1], 2))
      poor_ratios("With these, some strain would store no energy, or less than none.");
    const Tensor rotation = axes(at);
    SymmetricTensor own = transformed(rotation, argument);
    const Vector normal =
        (is_inverse ? invert(compliance) : compliance) * Vector({own[0][0], own[1][1], own[2][2]});
    for (unsigned i = 0; i < 3; ++i) {
      entry(own, i) = normal[i];
      entry(own, 3 + i) *= is_inverse ? 2 * G[i](at) : 0.5 / G[i](at);
    }
    return transformed(transpose(rotation), own);
  }

  Three E, nu, G, first, second;
  std::function<void(const std::string &)> poor_ratios, poor_axes;
};

CONVECTA_PLUGIN(Orthotropic, "orthotropic hooke",
                "A solid with three planes of symmetry, at small strain.");

} // namespace
} // namespace convecta
