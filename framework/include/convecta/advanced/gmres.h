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

  /// Then GMRES keeps its bases in double precision. Single ones stall at a contrast near 1e6.
  bool is_ill_conditioned = false;
};

struct KrylovResult {
  KrylovProblem::Array solution;
  unsigned iterations = 0;
  double reduction = 1; ///< That which was reached.
  bool has_given_up = false;
};

/// Flexible GMRES. deal.II's keeps two bases in double precision, and sums over the ranks once for
/// each vector of them. These bases are single by default, so the unknowns must be scaled to a size
/// near 1.
class Gmres {
public:
  /// It restarts after that many iterations, each of which keeps 8 or 16 bytes for an unknown.
  explicit Gmres(std::size_t longest_basis) : longest_basis(longest_basis) {}

  KrylovResult solve(const KrylovProblem &problem);

private:
  template <class Number> struct Bases {
    std::vector<std::vector<Number>> orthonormal, preconditioned;
  };

  /// Improves the solution until the basis is full or the residual is down to `goal`, and returns
  /// that residual.
  template <class Number>
  double cycle(Bases<Number> &bases, const KrylovProblem &problem, KrylovProblem::Array residual,
               double goal, KrylovResult &result) const;

  std::size_t longest_basis;
  Bases<float> singles;
  Bases<double> doubles;
};

} // namespace advanced
} // namespace convecta
