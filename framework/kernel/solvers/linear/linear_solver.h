// The linear systems of some fields on one mesh, and the choice of how to solve them.
#pragma once

#include "solvers/linear/linear_backend.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// All members are collective.
class LinearSolver {
public:
  /// Examines the equations at their initial state, and throws if they cannot have a solution. The
  /// fields that are not `active` are held as they are.
  LinearSolver(System &system, const Values &x, FieldSet active, const SolverSettings &settings,
               Log &log);

  /// For adjoint(): all fields, the exact Jacobian, and LU factors in full precision.
  LinearSolver(System &system, const Values &x, Log &log);

  /// Finds J and F at x. False if they are not finite.
  bool linearize(System &system, const Values &x, System::Method method,
                 bool with_predictions = true);

  /// Stands for linearize() with Newton's method, while nothing has changed since the constructor.
  void keep_linearization(System &system, const Values &x);

  /// The largest active entry over the scale of its row: near 1e-16 at a solution.
  double relative_size(const Values &residual) const;
  double relative_residual() const { return relative_size(linearization.residual); }

  /// For the last linearization, which was at x. It has no change if it fails.
  Step step(System &system, const Values &x, const StepTolerances &tolerances);

  /// See IterativeBackend::split_step.
  Step split_step(const System &system);

  /// About the change that this residual calls for, by what the last step has prepared.
  Values correction(const System &system, Values residual);

  /// After a step, solves  J' z = gradient  on the free unknowns.
  Values adjoint(const System &system, Values gradient);

  /// The next step is not to try the present factors or preconditioner.
  void discard() { backend->discard(); }

  void fix_constants(Values &x) const { null_space->fix_constants(x); }

  /// Whether plugins have bent the last Jacobian by their predictions.
  bool uses_predictions() const { return linearization.uses_predictions; }

  const FieldSet active;
  Predictions predictions;
  Scales scales;
  unsigned iterations = 0; ///< One for each direct solve, and those of Krylov methods.
  bool is_direct;

private:
  void examine(System &system, const Values &x);
  LinearProblem problem(const System &system) const {
    return {system, linearization, scales, *null_space};
  }

  const Discretization &discretization;
  const SolverSettings *settings = nullptr; ///< Null for an adjoint.
  Log &log;
  std::unique_ptr<LinearBackend> backend;
  System::Method last_method = System::Method::newton;
  System::Linearization linearization;
  std::optional<NullSpace> null_space;
};

} // namespace convecta::internal
