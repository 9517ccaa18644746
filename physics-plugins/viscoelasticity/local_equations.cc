#include "local_equations.h"

namespace convecta {
namespace {

States constants(States X) {
  for (SymmetricTensor &state : X.tensors)
    state = frozen(state);
  for (Real &state : X.scalars)
    state = frozen(state);
  return X;
}

/// Between the tensors, since the scalars have other units.
double distance(const States &a, const States &b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.tensors.size(); ++k)
    sum += std::pow(norm(a[k] - b[k]).value(), 2);
  return std::sqrt(sum);
}

/// Whether a Newton step from X to `next` is short enough to be the last.
bool is_last_step(const States &X, const States &next) {
  constexpr double tolerance = 1e-10, round_off = 1e-14;
  for (std::size_t j = 0; j < X.scalars.size(); ++j)
    if (!(abs(next.scalars[j] - X.scalars[j]) <= tolerance * abs(next.scalars[j]) + round_off))
      return false;
  const double change = distance(next, X);
  return std::isfinite(change) &&
         change <= tolerance * distance(next, {std::vector<SymmetricTensor>(X.tensors.size()), {}});
}

} // namespace

States LocalEquations::filled(double value) const {
  States X = rest;
  for (std::size_t i = 0; i < size(); ++i)
    number(X, i) = value;
  return X;
}

std::vector<double> LocalEquations::numbers(const States &states) const {
  std::vector<double> result(size());
  for (std::size_t i = 0; i < size(); ++i)
    result[i] = number(states, i).value();
  return result;
}

DenseMatrix LocalEquations::jacobian(const Function &f, const States &X) const {
  const std::size_t n = size();
  const States plain = f(X);
  DenseMatrix matrix(n * n);
  for (std::size_t first = 0; first < n; first += Real::n_lanes) {
    const std::size_t end = std::min(n, first + Real::n_lanes);
    States seeded = X;
    for (std::size_t j = first; j < end; ++j) {
      Real::Lanes seed = {};
      seed[j - first] = 1;
      number(seeded, j) += Real(0, seed);
    }
    const States varied = f(seeded);
    for (std::size_t i = 0; i < n; ++i) {
      const Real change = number(varied, i) - number(plain, i);
      for (std::size_t j = first; j < end; ++j)
        matrix[i * n + j] = change.derivatives()[j - first];
    }
  }
  return matrix;
}

std::optional<States> LocalEquations::step(const Function &f, const States &X) const {
  const DenseFactors factors(jacobian(f, X), size());
  if (!factors.is_regular)
    return std::nullopt;
  const States residual = f(X);
  std::vector<double> change = numbers(residual), column(size());
  factors.solve(change);
  std::vector<Real> changes(change.begin(), change.end());
  for (unsigned lane = 0; lane < Real::n_lanes; ++lane) {
    for (std::size_t i = 0; i < size(); ++i)
      column[i] = number(residual, i).derivatives()[lane];
    if (std::all_of(column.begin(), column.end(), [](double x) { return x == 0; }))
      continue;
    factors.solve(column);
    Real::Lanes unit = {};
    unit[lane] = 1;
    for (std::size_t i = 0; i < size(); ++i)
      changes[i] += Real(0, column[i] * unit);
  }
  States result = X;
  for (std::size_t i = 0; i < size(); ++i)
    number(result, i) -= changes[i];
  return result;
}

/// It gives up as soon as the steps stop shrinking.
std::optional<States> LocalEquations::converge(const Function &f, States X) const {
  double last = HUGE_VAL;
  for (unsigned iteration = 0; iteration < 30; ++iteration) {
    std::optional<States> next = step(f, X);
    const double change = next ? distance(*next, X) : NAN;
    if (next && is_last_step(X, *next))
      return next;
    // The scalars may take a step more than the tensors.
    if (!(change < last) && !(next && !X.scalars.empty() && change <= 1e-10 * distance(X, rest)))
      break;
    last = change;
    X = constants(*next);
  }
  return std::nullopt;
}

std::optional<States>
LocalEquations::follow_root(const std::function<Function(double)> &family, double first_share,
                            const std::function<bool(const States &)> &is_admissible) const {
  States X = rest;
  double reached = 0;
  for (double stride = first_share; stride > 1e-6 * std::max(reached, 1e-6 * first_share);) {
    const double share = std::min(1.0, reached + stride);
    std::optional<States> root = converge(family(share), X);
    if (!root || !is_admissible(*root)) {
      stride = (share - reached) / 3;
    } else if (share == 1) {
      return root;
    } else {
      X = constants(*root);
      reached = share;
      stride *= 2;
    }
  }
  return std::nullopt;
}

std::optional<States>
LocalEquations::settle(const Function &f, double first_step,
                       const std::function<bool(const States &)> &is_admissible) const {
  States X = rest;
  double length = first_step;
  for (unsigned count = 0; count < 150; ++count) {
    const Function implicit_step = [&](const States &next) {
      States imbalance = f(next);
      for (std::size_t i = 0; i < size(); ++i)
        number(imbalance, i) += (number(next, i) - number(X, i)) / length;
      return imbalance;
    };
    const std::optional<States> next = converge(implicit_step, X);
    if (!next || !is_admissible(*next)) {
      length /= 3;
      continue;
    }
    X = constants(*next);
    length *= 2;
    if (std::optional<States> root = converge(f, X); root && is_admissible(*root))
      return root;
  }
  return std::nullopt;
}

States DevelopedStates::operator()(const Point &at, const Tensor &L) const {
  const auto family = [&](double share) -> LocalEquations::Function {
    return [&, scaled = Tensor(L * share)](const States &X) {
      return kinetics.evaluate(at, X, scaled).sources;
    };
  };
  const Vector &x = at.position();
  const std::array<double, 3> place = {x[0].value(), x[1].value(), x[2].value()};
  if (const auto known = recent.find(place); known != recent.end())
    if (const std::optional<States> again = equations.step(family(1), known->second);
        again && is_last_step(known->second, *again))
      return *again;

  double weissenberg = 0;
  for (unsigned k = 0; k < kinetics.size(); ++k)
    weissenberg =
        std::max(weissenberg, (kinetics.mode(at, k).lambda * norm(symmetrize(L))).value());
  const auto is_admissible = [&](const States &X) {
    return kinetics.differential == nullptr || kinetics.least_conformation(at, X) > 0;
  };
  const double first = 1 / std::max(weissenberg, 1.0);
  std::optional<States> root = equations.follow_root(family, first, is_admissible);
  if (!root)
    root = equations.settle(family(1), first, is_admissible);
  if (!root)
    return equations.filled(NAN);
  if (recent.size() > 1000)
    recent.clear();
  recent[place] = constants(*root);
  return *root;
}

States DevelopedStates::with_stresses(const Point &at,
                                      const std::vector<SymmetricTensor> &stresses) const {
  if (kinetics.n_scalars() > 0)
    return equations.filled(std::all_of(stresses.begin(), stresses.end(),
                                        [](const auto &stress) { return norm(stress) == 0; })
                                ? 0
                                : NAN);
  const auto family = [&](double share) -> LocalEquations::Function {
    return [&, share](const States &X) {
      States excess = {kinetics.evaluate(at, X, Tensor()).stresses, {}};
      for (std::size_t k = 0; k < excess.tensors.size(); ++k)
        excess[k] -= share * stresses[k];
      return excess;
    };
  };
  return equations.follow_root(family, 1, [](const States & /*X*/) { return true; })
      .value_or(equations.filled(NAN));
}

} // namespace convecta
