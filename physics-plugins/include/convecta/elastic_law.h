// The laws of elastic solids, and what other plugins may add to a solid or ask of it.
#pragma once

#include <convecta/setup.h>
#include <convecta/spectral.h>

namespace convecta {

/// A law for a material's subsection Elasticity. At finite strain, the strain is Green's and the
/// stress is the second of Piola and Kirchhoff.
class ElasticLaw : public Plugin {
public:
  static constexpr const char *kind = "material";
  using Input = Setup;

  /// The whole stress is  stress - p direction,  with the pressure  p = -dilation / compliance.
  /// A law that can be nearly incompressible keeps that part apart. Others give just the stress.
  struct Response {
    SymmetricTensor stress;
    Real dilation = 0;
    SymmetricTensor direction = {}; ///< The derivative of the dilation with respect to the strain.
    Real compliance = 1;
  };
  virtual Response respond(const Point &at, const SymmetricTensor &strain) const = 0;

  virtual bool has_finite_strain() const { return false; }

  /// The same between the logarithm of the left stretch and Kirchhoff's stress, as plasticity needs
  /// it. At finite strain the law must be isotropic.
  virtual Response respond_to_log_strain(const Point &at, const SymmetricTensor &strain) const {
    if (!has_finite_strain())
      return respond(at, strain);
    const SymmetricTensor green = spectral::exp_less_one(2.0 * strain) / 2,
                          half = isotropic(0.5) + green;
    const Response own = respond(at, green);
    return {product_and_transpose(half, own.stress), own.dilation,
            product_and_transpose(half, own.direction), own.compliance};
  }

  /// The inverse of the law, which the primal-mixed elements need.
  virtual std::optional<SymmetricTensor> strain_for(const Point & /*at*/,
                                                    const SymmetricTensor & /*stress*/) const {
    return std::nullopt;
  }
};

/// The entries of a law with two constants.
class IsotropicLaw : public ElasticLaw {
public:
  explicit IsotropicLaw(Setup &setup)
      : E(setup.coefficient("Young modulus", "Pa", "At small strain.", required, positive)),
        nu(setup.coefficient("Poisson ratio", "", "At small strain.", required, {-1, 0.5, true})) {}

protected:
  Real shear_modulus(const Point &at) const { return E(at) / (2 * (1 + nu(at))); }
  Real bulk_compliance(const Point &at) const { return 3 * (1 - 2 * nu(at)) / E(at); }

private:
  Coefficient<Scalar> E, nu;
};

inline SymmetricTensor without_trace(const SymmetricTensor &a) {
  return a - isotropic(trace(a) / 3);
}

/// A B A'
inline SymmetricTensor transformed(const Tensor &a, const SymmetricTensor &b) {
  return symmetrize(a * Tensor(b) * transpose(a));
}

/// A physics plugin that is derived from this too adds a stretch that causes no stress.
class FreeStrain {
public:
  virtual ~FreeStrain() = default;
  /// The change of length per length.
  virtual SymmetricTensor strain(const Point &at) const = 0;
};

/// What the physics plugin of a solid tells others.
class Solid {
public:
  virtual ~Solid() = default;
  /// The deformation gradient, which is the identity in a theory of small strain.
  virtual Tensor deformation(const Point &at) const = 0;
  /// Cauchy's.
  virtual SymmetricTensor stress(const Point &at) const = 0;

  /// False where the deformation is sure to be the identity.
  virtual bool changes_shape(const Point & /*at*/) const { return true; }
  /// The greatest elastic stress per strain, but for what a pressure unknown bears. Contact needs
  /// it.
  virtual Real elastic_modulus(const Point & /*at*/) const { return NAN; }
};

} // namespace convecta
