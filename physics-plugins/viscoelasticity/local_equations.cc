#include "local_equations.h"

#include <gsl/gsl_linalg.h>

namespace convecta {
namespace {

States constants(States X) {
  for (SymmetricTensor &state : X)
    state = frozen(state);
  return X;
}

double distance(const States &a, const States &b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k)
    sum += std::pow(norm(a[k] - b[k]).value(), 2);
  return std::sqrt(sum);
}

/// LU factors, for any number of right sides.
class Factors {
public:
  Factors(DenseMatrix matrix, std::size_t n)
      : entries(std::move(matrix)), order(n),
        view(gsl_matrix_view_array(entries.data(), n, n)), permutation{n, order.data()} {
    int sign = 0;
    is_regular =
        std::all_of(entries.begin(), entries.end(), [](double x) { return std::isfinite(x); });
    if (is_regular)
      gsl_linalg_LU_decomp(&view.matrix, &permutation, &sign);
    for (std::size_t i = 0; i < n; ++i)
      is_regular &= std::isnormal(entries[i * n + i]);
  }

  void solve(std::vector<double> &b) const {
    gsl_vector_view x = gsl_vector_view_array(b.data(), b.size());
    gsl_linalg_LU_svx(&view.matrix, &permutation, &x.vector);
  }

  bool is_regular;

private:
  DenseMatrix entries;
  std::vector<std::size_t> order;
  gsl_matrix_view view;
  gsl_permutation permutation;
};

} // namespace

bool solve_dense(DenseMatrix A, std::vector<double> &b) {
  const Factors factors(std::move(A), b.size());
  if (factors.is_regular)
    factors.solve(b);
  return factors.is_regular;
}

States LocalEquations::states(const double *numbers) const {
  States X(n_states);
  for (std::size_t i = 0; i < size(); ++i)
    entry(X[i / n_entries], i % n_entries) = numbers[i];
  return X;
}

std::vector<double> LocalEquations::numbers(const States &states) const {
  std::vector<double> result(size());
  for (std::size_t i = 0; i < size(); ++i)
    result[i] = entry(states[i / n_entries], i % n_entries).value();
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
      entry(seeded[j / n_entries], j % n_entries) += Real(0, seed);
    }
    const States varied = f(seeded);
    for (std::size_t i = 0; i < n; ++i) {
      const Real change =
          entry(varied[i / n_entries], i % n_entries) - entry(plain[i / n_entries], i % n_entries);
      for (std::size_t j = first; j < end; ++j)
        matrix[i * n + j] = change.derivatives()[j - first];
    }
  }
  return matrix;
}

std::optional<States> LocalEquations::step(const Function &f, const States &X) const {
  const Factors factors(jacobian(f, X), size());
  if (!factors.is_regular)
    return std::nullopt;
  const States residual = f(X);
  std::vector<double> change = numbers(residual), column(size());
  factors.solve(change);
  std::vector<Real> changes(change.begin(), change.end());
  for (unsigned lane = 0; lane < Real::n_lanes; ++lane) {
    for (std::size_t i = 0; i < size(); ++i)
      column[i] = entry(residual[i / n_entries], i % n_entries).derivatives()[lane];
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
    entry(result[i / n_entries], i % n_entries) -= changes[i];
  return result;
}

/// It gives up as soon as the steps stop shrinking.
std::optional<States> LocalEquations::converge(const Function &f, States X) const {
  double last = HUGE_VAL;
  for (unsigned iteration = 0; iteration < 30; ++iteration) {
    std::optional<States> next = step(f, X);
    const double change = next ? distance(*next, X) : NAN;
    if (next && change <= 1e-10 * distance(*next, States(n_states)) && std::isfinite(change))
      return next;
    if (!(change < last))
      break;
    last = change;
    X = constants(*next);
  }
  return std::nullopt;
}

std::optional<States>
LocalEquations::follow_root(const std::function<Function(double)> &family, double first_share,
                            const std::function<bool(const States &)> &is_admissible) const {
  States X(n_states);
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
  States X(n_states);
  double length = first_step;
  for (unsigned count = 0; count < 150; ++count) {
    const Function implicit_step = [&](const States &next) {
      States imbalance = f(next);
      for (std::size_t k = 0; k < X.size(); ++k)
        imbalance[k] += (next[k] - X[k]) / length;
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
        again && distance(*again, known->second) <= 1e-10 * distance(*again, States(again->size())))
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
    return {kinetics.size(), isotropic(1) * Real(NAN)};
  if (recent.size() > 1000)
    recent.clear();
  recent[place] = constants(*root);
  return *root;
}

States DevelopedStates::with_stresses(const Point &at, const States &stresses) const {
  const auto family = [&](double share) -> LocalEquations::Function {
    return [&, share](const States &X) {
      States excess = kinetics.evaluate(at, X, Tensor()).stresses;
      for (std::size_t k = 0; k < excess.size(); ++k)
        excess[k] -= share * stresses[k];
      return excess;
    };
  };
  return equations.follow_root(family, 1, [](const States & /*X*/) { return true; })
      .value_or(States(kinetics.size(), isotropic(1) * Real(NAN)));
}

} // namespace convecta
