// Small systems of equations for the states at one point.
#pragma once

#include "kinetics.h"
#include "small_matrices.h"

#include <map>

namespace convecta {

/// A function of all states to as many others, as one of numbers.
class LocalEquations {
public:
  using Function = std::function<States(const States &)>;

  /// Only the first `n_entries` of each tensor count: 4 if the flow stays in its plane, or else 6.
  LocalEquations(const Kinetics &kinetics, unsigned n_entries)
      : rest(kinetics.at_rest()), n_entries(n_entries) {}

  std::size_t size() const { return n_tensor_entries() + rest.scalars.size(); }
  std::size_t n_tensor_entries() const { return rest.tensors.size() * n_entries; }

  /// The tensors' entries come first, and then the scalars.
  template <class AnyStates> auto &number(AnyStates &X, std::size_t i) const {
    return i < n_tensor_entries() ? entry(X[i / n_entries], i % n_entries)
                                  : X.scalars[i - n_tensor_entries()];
  }

  unsigned mode_of(std::size_t i) const {
    return i < n_tensor_entries()
               ? i / n_entries
               : (i - n_tensor_entries()) * rest.tensors.size() / rest.scalars.size();
  }

  States filled(double value) const;
  std::vector<double> numbers(const States &states) const;

  /// The derivatives that the function has by itself are left out.
  DenseMatrix jacobian(const Function &f, const States &X) const;

  /// The root of family(1), followed from the root 0 of family(0) through admissible states. It has
  /// the derivatives that the function gives it. None if the way ends earlier.
  std::optional<States> follow_root(const std::function<Function(double)> &family,
                                    double first_share,
                                    const std::function<bool(const States &)> &is_admissible) const;

  /// The root at which  dX/dt + f(X) = 0  comes to rest from X = 0, by steps that grow from
  /// `first_step`. That is slower than follow_root(), but gets past a kink or a flat part of f.
  std::optional<States> settle(const Function &f, double first_step,
                               const std::function<bool(const States &)> &is_admissible) const;

  /// One Newton step from a constant X, with derivatives.
  std::optional<States> step(const Function &f, const States &X) const;

private:
  std::optional<States> converge(const Function &f, States X) const;

  States rest;
  unsigned n_entries;
};

/// The states in a flow that keeps its velocity gradient L for ever. NaN if they grow without
/// bound.
class DevelopedStates {
public:
  DevelopedStates(const Kinetics &kinetics, unsigned n_entries)
      : kinetics(kinetics), equations(kinetics, n_entries) {}

  States operator()(const Point &at, const Tensor &L) const;

  /// Those with which each mode has the given stress. A stress other than zero does not tell them
  /// for a law with scalar states.
  States with_stresses(const Point &at, const std::vector<SymmetricTensor> &stresses) const;

private:
  const Kinetics &kinetics;
  LocalEquations equations;

  /// The kernel asks again for each group of derivatives. These are first guesses, by place.
  mutable std::map<std::array<double, 3>, States> recent;
};

} // namespace convecta
