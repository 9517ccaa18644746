// The linear systems of one mesh. Factors of an earlier Jacobian serve as a preconditioner for as
// long as that is cheaper than making new ones. Large ones are in single precision, which halves
// their memory, unless they prove too coarse for iterative refinement.
#pragma once

#include "solvers/direct_solver.h"
#include "solvers/floating_levels.h"

namespace convecta::internal {

/// All members are collective.
class LinearSolver {
public:
  /// For an adjoint, the Jacobian is exact and its factors have full precision.
  enum class Use { fresh_factors, reused_factors, adjoint };

  /// Examines the equations at their initial state, and throws if they cannot have a solution.
  LinearSolver(System &system, const Values &x, Use use, Log &log);

  /// Assembles J and F at x. False if they are not finite.
  bool linearize(System &system, const Values &x, System::Method method);

  /// The largest entry of F over the scale of its row: near 1e-16 at a solution.
  double relative_residual() const;

  /// The change that solves  J change = -F,  to three digits relative to the fields' `ranges`, or
  /// `exactly` if new factors are made. None if J is singular.
  std::optional<Values> step(const System &system, const std::vector<double> &ranges, bool exactly);

  /// The change that the present factors give for this residual.
  Values correction(const System &system, Values residual);

  /// With the present factors, solves  J' z = gradient  on the free unknowns.
  Values adjoint(const System &system, Values gradient);

  /// The next step is not to try the present factors.
  void discard_factors() { has_factors = false; }

  void fix_levels(Values &x) const { levels->fix_levels(x); }

  /// Whether plugins have bent the last Jacobian by their predictions.
  bool uses_predictions() const { return linearization.uses_predictions; }

  Predictions predictions;

  Scales scales;
  Values first_correction; ///< correction(F), as of the last step.
  unsigned iterations = 0; ///< One for each direct solve, and those of GMRES.
  bool last_step_factorized = false;

private:
  bool factorize(const System &system);
  Values preconditioned_product(const System &system, const Values &change);
  std::optional<Values> refined_step(const System &system, const std::vector<double> &ranges,
                                     double accuracy);

  const Discretization &discretization;
  Use use;
  Log &log;
  SparseMatrix jacobian;
  System::Linearization linearization;
  std::optional<FloatingLevels> levels;
  bool is_single;
  std::unique_ptr<DirectSolver> direct;
  unsigned analysed_pattern = 0;
  bool has_factors = false;
};

} // namespace convecta::internal
