// A polymer law as equations for its states X, with no regard to space:
//   time (dX/dt + u . grad X) + source = 0.
//
// A differential law has a state for each mode, and an integral law one for each age. With the
// conformation or Finger tensor c, and kappa = (1 - slip) lambda / eta, a state is  (c - I) / kappa
// or  log(c) / kappa.  Both are stresses, and stay regular as lambda goes to 0.
#pragma once

#include "age_grid.h"

namespace convecta {

struct States {
  SymmetricTensor &operator[](std::size_t k) { return tensors[k]; }
  const SymmetricTensor &operator[](std::size_t k) const { return tensors[k]; }

  std::vector<SymmetricTensor> tensors;
  std::vector<Real> scalars; ///< Those of the first mode, and then of the next.
};

class Kinetics {
public:
  struct Terms {
    States sources;
    std::vector<SymmetricTensor> stresses; ///< Each state's share.
    SymmetricTensor stress;
    Real viscosity; ///< In slow flow.
  };

  Kinetics(const Polymer &polymer, bool is_logarithmic);

  /// Whether the states can be logarithms.
  static bool admits_logarithm(const Polymer &polymer);

  std::size_t size() const { return grid ? grid->ages.size() : differential->n_modes; }

  /// Of each mode.
  std::size_t n_scalars() const { return grid ? 0 : differential->scalar_names.size(); }

  States at_rest() const {
    return {std::vector<SymmetricTensor>(size()), std::vector<Real>(size() * n_scalars())};
  }

  /// That of the field of one of States::scalars.
  std::string scalar_name(std::size_t i) const {
    return differential->scalar_names[i % n_scalars()] + " " + std::to_string(i / n_scalars() + 1);
  }

  /// With the Shift factor and the homotopy parameter.
  PolymerLaw::Mode mode(const Point &at, unsigned index) const;

  /// For the velocity gradient L. What this returns lasts until the next call.
  ///
  /// A caller that knows the `elastic` parts X - 2 eta D gives them. They vanish with lambda, so
  /// that as differences they would be mostly round-off.
  const Terms &evaluate(const Point &at, const States &X, const Tensor &L,
                        const States *elastic = nullptr) const;

  /// The least eigenvalue of any c.
  double least_conformation(const Point &at, const States &X) const;

  const PolymerLaw *differential; ///< Null for an integral law.

private:
  SymmetricTensor stress_of_age(const Point &at, unsigned index, double kappa,
                                const SymmetricTensor &excess) const;

  const Polymer *polymer;
  const IntegralPolymerLaw *integral;
  std::optional<AgeGrid> grid;
  bool is_logarithmic;
  mutable Terms terms;
};

/// Reads the entry Formulation. Returns whether the states are logarithms.
bool read_formulation(Setup &setup, const std::vector<const Polymer *> &polymers,
                      bool prefers_logarithm = true);

/// Offers the components of the polymer's stress to expressions and to other plugins.
void define_polymer_stress(Setup &setup,
                           const std::function<SymmetricTensor(const Point &)> &stress);

Laws<Polymer> polymer_laws(Setup &setup, bool is_required);

} // namespace convecta
