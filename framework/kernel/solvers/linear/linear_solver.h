// The linear systems of some fields on one mesh, and the choice of how to solve them.
#pragma once

#include "solvers/linear/linear_backend.h"
#include "solvers/linear/reserves.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// All members are collective.
class LinearSolver {
public:
  /// Examines the equations at their initial state, and throws if they cannot have a solution. The
  /// fields that are not `active` are held as they are.
  LinearSolver(System &system, const Values &x, FieldSet active, const SolverSettings &settings,
               Log &log);

  /// For adjoint(): all fields and the exact Jacobian. It has LU factors in full precision, unless
  /// there are settings that prefer the iterative solver.
  LinearSolver(System &system, const Values &x, Log &log, const SolverSettings *settings = nullptr);

  /// Finds J and F at x. False if they are not finite.
  bool linearize(System &system, const Values &x, System::Method method,
                 bool with_predictions = true);

  /// Stands for linearize() with Newton's method, while nothing has changed since the constructor.
  void keep_linearization(System &system, const Values &x);

  /// The largest active entry over the scale of its row: near 1e-16 at a solution. A field that has
  /// died away may be given a scale that it had.
  double relative_size(Values residual, const std::vector<double> &least_scales = {}) const;
  double relative_residual() const { return relative_size(linearization.residual); }

  /// For each field, at the last linearization.
  std::vector<double> residual_maxima() const {
    return field_maxima(discretization, linearization.residual);
  }

  /// For the last linearization, which was at x. It has no change if it fails.
  Step step(System &system, const Values &x, const StepTolerances &tolerances);

  /// See IterativeBackend::split_step.
  Step split_step(System &system, const Values &x);

  /// About the change that this residual calls for, by what the last step has prepared.
  Values correction(const System &system, Values residual);

  /// The same, but close enough to tell whether Newton's method contracts. LU factors give that. A
  /// preconditioner's answer is too rough, and serves only where the Krylov method stalls.
  Values close_correction(const System &system, const Values &residual);

  /// See LinearBackend::exact_correction.
  Values exact_correction(const System &system, Values residual);

  /// After a step from x, solves  J' z = gradient  on the free unknowns.
  Values adjoint(System &system, const Values &x, const Values &gradient);

  /// Warns if a solution is not the only one, or has needed forces that the case does not have.
  /// Throws if these are gross. Only the first Jacobian and one that `is_last` are tested.
  void vouch_for(System &system, const Values &x, bool is_last);

  /// Throws if the loads at this state drive a free motion.
  void require_balance(const System &system, const Values &x) const {
    null_space->rigid_modes.imbalance(system, x);
  }

  /// The next step is not to try the present factors or preconditioner.
  void discard() { backend->discard(); }
  bool holds_matrix() const { return backend->holds_matrix(); }

  /// The gauge is that of the state with its boundary values.
  void fix_constants(const System &system, Values &x) const;

  /// Whether plugins have bent the last Jacobian by their predictions.
  bool uses_predictions() const { return linearization.uses_predictions; }

  /// What becomes of the Jacobian between its linearizations.
  SolverSettings::Update update() const {
    return settings != nullptr ? settings->update : SolverSettings::Update::newton;
  }

  const FieldSet active;
  Predictions predictions;
  Reserves reserves;
  Scales scales;
  unsigned iterations = 0; ///< One for each direct solve, and those of Krylov methods.
  bool is_direct;

private:
  void examine(System &system, const Values &x);
  bool may_turn_direct() const;
  void turn_direct(System &system, const Values &x, const std::string &why);
  LinearProblem problem(const System &system) const {
    return {system, linearization, scales, *null_space};
  }

  const Discretization &discretization;
  const SolverSettings *settings = nullptr;
  bool is_for_adjoint = false, is_singular = false;
  std::string leak; ///< See NullSpace::imbalance; of the last linearization.
  Log &log;
  std::unique_ptr<LinearBackend> backend;
  System::Method last_method = System::Method::newton;
  System::Linearization linearization;
  std::optional<NullSpace> null_space;
};

} // namespace convecta::internal
