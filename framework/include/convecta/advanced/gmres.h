// A Krylov method on the unknowns that each rank owns. It is collective.
#pragma once

#include <functional>
#include <vector>

namespace convecta {
inline namespace advanced {

struct KrylovProblem {
  using Array = std::vector<double>;

  /// Fills in a result that has its size already.
  using Map = std::function<void(const Array &, Array &)>;

  Map apply, precondition;
  Array right_side;
  double reduction; ///< Of the residual, in the Euclidean norm.
  unsigned most_iterations;

  /// It is told the count and the reduction after each iteration.
  std::function<void(unsigned, double)> watch = nullptr;

  /// Likewise. GMRES ends if it returns true.
  std::function<bool(unsigned, double)> gives_up = nullptr;
};

struct KrylovResult {
  KrylovProblem::Array solution;
  unsigned iterations = 0;
  double reduction = 1; ///< That which was reached.
  bool has_given_up = false;
};

/// Flexible GMRES. deal.II's keeps two bases in double precision, and sums over the ranks once for
/// each vector of them. These bases are single, so the unknowns must be scaled to a size near 1.
class Gmres {
public:
  /// It restarts after that many iterations, each of which keeps 8 bytes for an unknown.
  explicit Gmres(std::size_t longest_basis) : longest_basis(longest_basis) {}

  KrylovResult solve(const KrylovProblem &problem);

private:
  /// Improves the solution until the basis is full or the residual is down to `goal`, and returns
  /// that residual.
  double cycle(const KrylovProblem &problem, KrylovProblem::Array residual, double goal,
               KrylovResult &result);

  std::size_t longest_basis;
  std::vector<std::vector<float>> basis, directions;
};

} // namespace advanced
} // namespace convecta
