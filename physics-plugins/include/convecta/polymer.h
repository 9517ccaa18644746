// The laws that a material can give as its Polymer.
#pragma once

#include <convecta/material.h>

namespace convecta {

class Polymer : public Plugin {
public:
  static constexpr const char *kind = "material";
  using Input = Setup;

  explicit Polymer(Setup &setup)
      : shift_factor(setup.nested_property(
            "Shift factor", "", "Multiplies all viscosities and times, as temperature does.",
            positive, 1)) {}

  const Property<Scalar> shift_factor;
};

/// A differential law. Each mode has a state s, with the unit of a stress, that obeys
///   lambda (Ds/Dt - A s - s A') + relaxation(s) = 2 eta D,   A = grad u - slip D.
/// The conformation of a mode is  I + (1 - slip) (lambda / eta) s.
class PolymerLaw : public Polymer {
public:
  /// A number that each mode carries beside its tensor; see scalar_state().
  struct ScalarState {
    unsigned index;
  };

  /// D() and the scalar states are known in relaxation(), stress() and growth().
  struct Mode {
    // NOLINTNEXTLINE(readability-identifier-naming): it is the symbol of the equations.
    const SymmetricTensor &D() const { return *strain_rate; }
    const Real &operator[](ScalarState q) const { return scalars[q.index]; }

    unsigned index;
    Real eta, lambda, slip;
    Real shift = 1; ///< The factor that eta and lambda have got. Give it to any further time.
    const SymmetricTensor *strain_rate = &no_strain_rate;
    const Real *scalars = nullptr;

  private:
    inline static const SymmetricTensor no_strain_rate;
  };

  /// An entry with one expression for each mode, or one for all.
  class PerMode {
  public:
    PerMode(double value = 0) : value(value) {}

    Real operator()(const Point &at, const Mode &mode) const {
      return items.empty() ? value : items[mode.index % items.size()](at);
    }

    bool is_constant() const {
      return std::all_of(items.begin(), items.end(),
                         [](const auto &item) { return item.is_constant(); });
    }

  private:
    friend class PolymerLaw;
    double value;
    std::vector<Coefficient<Scalar>> items;
  };

  /// Reads the lists Viscosity and Relaxation time.
  explicit PolymerLaw(Setup &setup) : Polymer(setup) {
    eta.items =
        setup.coefficients("Viscosity", "Pa s", "One for each mode.", 0, required, positive);
    n_modes = eta.items.size();
    lambda.items =
        setup.coefficients("Relaxation time", "s", "One for each mode.", 0, required, non_negative);
    if (lambda.items.size() != n_modes)
      setup.reject("Relaxation time", "Give as many values as Viscosity has: one for each mode.");
  }

  virtual SymmetricTensor relaxation(const Point &at, const Mode &mode,
                                     const SymmetricTensor &s) const = 0;

  virtual SymmetricTensor stress(const Point & /*at*/, const Mode & /*mode*/,
                                 const SymmetricTensor &s) const {
    return s;
  }

  /// lambda Dq/Dt,  for a scalar state q.
  virtual Real growth(const Point & /*at*/, const Mode & /*mode*/, const SymmetricTensor & /*s*/,
                      ScalarState /*q*/) const {
    return 0;
  }

  /// Without the Shift factor.
  virtual Mode mode(const Point &at, unsigned index) const {
    const Mode named = {index, 0, 0, 0};
    return {index, eta(at, named), lambda(at, named), slip(at, named)};
  }

  /// Whether  (1 - slip) lambda / eta  is constant. Only then has the conformation an equation of
  /// its own, of which the logarithm can be taken.
  virtual bool has_constant_modulus() const {
    return eta.is_constant() && lambda.is_constant() && slip.is_constant();
  }

  bool has_constant_viscosity() const { return !eta.items.empty() && eta.is_constant(); }

  std::size_t n_modes = 1;
  std::vector<std::string> scalar_names;

  /// A law may set this if s_zz = 0 makes the zz entry of its relaxation vanish. That saves an
  /// unknown in planar cases.
  bool stays_in_plane = false;

protected:
  /// For a law that overrides mode().
  struct WithoutLists {};
  PolymerLaw(Setup &setup, WithoutLists /*tag*/) : Polymer(setup) {}

  PerMode per_mode(Setup &setup, Setup::Text name, Setup::Text unit, Setup::Text help,
                   const Default &value = required, Range range = {}) const {
    PerMode result;
    result.items = setup.coefficients(name, unit, help, 0, value, range);
    if (result.items.size() != 1 && result.items.size() != n_modes)
      setup.reject(name, "Give one value, or one for each mode.");
    return result;
  }

  /// It is zero at rest, so take a departure, such as the logarithm of a stretch. Its field has
  /// this name and the number of the mode.
  ScalarState scalar_state(Setup::Text name) {
    scalar_names.push_back(name);
    return {static_cast<unsigned>(scalar_names.size() - 1)};
  }

  /// 0 for the upper convected derivative, 1 for the corotational and 2 for the lower.
  PerMode slip;

private:
  PerMode eta, lambda;
};

/// The weight m(s) of the strain since the time s ago. The relaxation modulus is its integral from
/// s on.
class Memory : public Plugin {
public:
  static constexpr const char *kind = "material";
  using Input = Setup;

  virtual double value(double s) const = 0;

  /// The shortest time over which it changes, and the time constant of its final decay.
  virtual std::pair<double, double> times() const = 0;
};

/// A factor on a strain, from the invariants  I1 = tr B  and  I2 = tr B^-1  of its Finger tensor B.
class Damping : public Plugin {
public:
  static constexpr const char *kind = "material";
  using Input = Setup;

  virtual Real value(const Point &at, const Real &I1, const Real &I2) const = 0;
};

/// An integral law. With the Finger tensor B(s) of the deformation since the time s ago,
///   stress = integral( m(s) h(I1, I2) ((B - I) + theta (B^-1 - I)) ds ) / (1 - theta).
class IntegralPolymerLaw : public Polymer {
public:
  explicit IntegralPolymerLaw(Setup &setup)
      : Polymer(setup), memory(setup.nested_law<Memory>(
                            "Memory", "A memory function, such as \"exponential memory\".")),
        age_refinement(setup.integer("Age refinement",
                                     "Divides the intervals of the past this finely.", 1,
                                     between(1, 16))) {}

  const Memory *memory;
  const unsigned age_refinement;
  const Damping *damping = nullptr; ///< Null for h = 1.
  double theta = 0;
};

} // namespace convecta
