#include <convecta/advanced/gmres.h>

#include <convecta/advanced/dense.h>
#include <convecta/advanced/ranks.h>

#include <algorithm>
#include <cmath>

namespace convecta {
inline namespace advanced {
namespace {

using Array = KrylovProblem::Array;
template <class Number> using Vectors = std::vector<std::vector<Number>>;

/// A piece of a vector stays in the cache while all of the basis passes by.
constexpr std::size_t piece_length = 2048;

double euclidean_norm(const Array &x) {
  return std::sqrt(ranks::sum(sum_of_products(x.data(), x.data(), x.size())));
}

template <class Number>
void add_combination(const Vectors<Number> &basis, const Array &factors, double sign, Array &x) {
  for (std::size_t first = 0; first < x.size(); first += piece_length)
    for (std::size_t k = 0; k < factors.size(); ++k)
      subtract_multiple(&x[first], -sign * factors[k], &basis[k][first],
                        std::min(piece_length, x.size() - first));
}

/// Classical Gram-Schmidt, twice where much cancels. Returns the parts, and then the norm of the
/// rest.
template <class Number>
Array orthogonalize(const Vectors<Number> &basis, std::size_t count, Array &x) {
  Array column(count + 1);
  for (unsigned pass = 0; pass < 2; ++pass) {
    Array parts(count);
    for (std::size_t first = 0; first < x.size(); first += piece_length)
      for (std::size_t k = 0; k < count; ++k)
        parts[k] +=
            sum_of_products(&basis[k][first], &x[first], std::min(piece_length, x.size() - first));
    parts = ranks::sum(parts);
    add_combination(basis, parts, -1, x);
    std::transform(parts.begin(), parts.end(), column.begin(), column.begin(), std::plus());
    column[count] = euclidean_norm(x);
    if (column[count] > 0.1 * std::sqrt(sum_of_products(parts.data(), parts.data(), count)))
      break;
  }
  return column;
}

/// Stores a multiple of x, and makes x that rounded vector.
template <class Number>
void store(Vectors<Number> &basis, std::size_t index, double factor, Array &x) {
  basis.resize(std::max(basis.size(), index + 1));
  basis[index].resize(x.size());
  Number *vector = basis[index].data();
  const std::size_t n = x.size();
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    vector[i] = static_cast<Number>(factor * x[i]);
  std::copy_n(vector, n, x.begin());
}

/// The Hessenberg matrix, made triangular by Givens rotations as it grows.
class HessenbergSystem {
public:
  explicit HessenbergSystem(double first_residual) : right_side{first_residual} {}

  /// Returns the norm of the residual.
  double add(Array column) {
    const std::size_t last = columns.size();
    for (std::size_t k = 0; k < last; ++k)
      rotate(k, column);
    const double length = std::hypot(column[last], column[last + 1]);
    rotations.emplace_back(column[last] / length, column[last + 1] / length);
    rotate(last, column);
    right_side.push_back(0);
    rotate(last, right_side);
    columns.push_back(std::move(column));
    return std::abs(right_side.back());
  }

  Array solution() const {
    Array y(right_side.begin(), right_side.end() - 1);
    for (std::size_t k = y.size(); k-- > 0;) {
      y[k] /= columns[k][k];
      for (std::size_t i = 0; i < k; ++i)
        y[i] -= columns[k][i] * y[k];
    }
    return y;
  }

private:
  void rotate(std::size_t k, Array &x) const {
    const auto [cosine, sine] = rotations[k];
    const double upper = cosine * x[k] + sine * x[k + 1];
    x[k + 1] = cosine * x[k + 1] - sine * x[k];
    x[k] = upper;
  }

  std::vector<Array> columns;
  std::vector<std::pair<double, double>> rotations;
  Array right_side;
};

} // namespace

template <class Number>
double Gmres::cycle(Bases<Number> &bases, const KrylovProblem &problem, Array residual, double goal,
                    KrylovResult &result) const {
  auto &[basis, directions] = bases;
  Array &next = residual, direction(next.size());
  double length = euclidean_norm(next), remaining = length;
  HessenbergSystem least_squares(length);
  for (std::size_t k = 0; k < longest_basis && remaining > goal &&
                          result.iterations < problem.most_iterations && !result.has_given_up;
       ++k) {
    store(basis, k, 1 / length, next);
    problem.precondition(next, direction);
    store(directions, k, 1, direction);
    problem.apply(direction, next);
    Array column = orthogonalize(basis, k + 1, next);
    length = column.back();
    remaining = least_squares.add(std::move(column));
    ++result.iterations;
    if (problem.watch)
      problem.watch(result.iterations, remaining / goal * problem.reduction);
    result.has_given_up = remaining > goal && problem.gives_up &&
                          problem.gives_up(result.iterations, remaining / goal * problem.reduction);
  }
  add_combination(directions, least_squares.solution(), 1, result.solution);
  return remaining;
}

KrylovResult Gmres::solve(const KrylovProblem &problem) {
  if (problem.is_ill_conditioned)
    singles = {};
  else
    doubles = {};
  Array residual = problem.right_side;
  KrylovResult result = {Array(residual.size())};
  const double first = euclidean_norm(residual);
  result.reduction = first == 0 ? 0 : 1;
  while (result.reduction > problem.reduction && result.iterations < problem.most_iterations) {
    const unsigned before = result.iterations;
    const double goal = problem.reduction * first;
    result.reduction =
        (problem.is_ill_conditioned ? cycle(doubles, problem, residual, goal, result)
                                    : cycle(singles, problem, residual, goal, result)) /
        first;
    if (!(result.reduction > problem.reduction) || result.iterations == problem.most_iterations ||
        result.iterations == before || result.has_given_up)
      break;
    problem.apply(result.solution, residual);
    std::transform(problem.right_side.begin(), problem.right_side.end(), residual.begin(),
                   residual.begin(), std::minus());
    result.reduction = euclidean_norm(residual) / first;
  }
  return result;
}

} // namespace advanced
} // namespace convecta
