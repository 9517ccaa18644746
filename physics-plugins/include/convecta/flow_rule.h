// The laws of a solid's lasting strain. A law states its yield stress or its rate of creep. The
// solid does the return mapping, and finds the exact tangent.
#pragma once

#include <convecta/elastic_law.h>

namespace convecta {

inline Real von_mises_of(const SymmetricTensor &stress) {
  return std::sqrt(1.5) * norm(without_trace(stress));
}

/// The lasting strain grows at the rate of its equivalent one, times direction(). At finite strain
/// the stress is Kirchhoff's, and a rule must be isotropic.
class FlowRule : public Plugin {
public:
  static constexpr const char *kind = "material";
  using Input = Setup;

  /// It is to grow in proportion to the stress.
  virtual Real equivalent_stress(const Point & /*at*/, const SymmetricTensor &stress) const {
    return von_mises_of(stress);
  }

  /// By default the normal to the surface of equal equivalent stress, by differences unless that is
  /// von Mises's.
  virtual SymmetricTensor direction(const Point &at, const SymmetricTensor &stress) const {
    constexpr double relative_step = 1e-3;
    const double size = norm(stress).value();
    const auto is_von_mises = [&](const SymmetricTensor &one) {
      return equivalent_stress(at, one) == von_mises_of(one);
    };
    SymmetricTensor other, normal;
    for (unsigned i = 0; i < 6; ++i)
      entry(other, i) = size * std::sin(1.0 + i * i);
    if (is_von_mises(stress) && is_von_mises(other))
      return 1.5 / von_mises_of(stress) * without_trace(stress);
    const double step =
        relative_step * std::max(von_mises_of(stress).value(), relative_step * size);
    for (unsigned i = 0; i < 6; ++i) {
      const auto moved = [&](double steps) {
        entry(other = stress, i) += steps * step;
        return equivalent_stress(at, other);
      };
      entry(normal, i) =
          (8 * (moved(1) - moved(-1)) - moved(2) + moved(-2)) / ((i < 3 ? 12 : 24) * step);
    }
    return normal;
  }
};

/// A law for a material's subsection Plasticity. The equivalent stress stays within the yield
/// stress.
class YieldLaw : public FlowRule {
public:
  /// From the equivalent plastic strain and its rate. Expressions see the same two, as
  /// plastic_strain and rate_plastic_strain.
  virtual Real yield_stress(const Point &at, const Real &strain, const Real &rate) const = 0;

  /// By Prager's rule, the centre of the yield surface moves at 2/3 of this times the plastic
  /// strain rate.
  virtual Real kinematic_modulus(const Point & /*at*/) const { return 0; }
  virtual bool hardens_kinematically() const { return false; }
};

/// A law for a material's subsection Creep.
class CreepLaw : public FlowRule {
public:
  /// That of the equivalent creep strain, which expressions see as creep_strain.
  virtual Real creep_rate(const Point &at, const Real &equivalent_stress,
                          const Real &strain) const = 0;
};

} // namespace convecta
