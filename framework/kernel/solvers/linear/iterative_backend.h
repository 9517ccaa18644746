// Inexact Newton steps, by a Krylov method on the matrix-free Jacobian.
#pragma once

#include "solvers/linear/krylov.h"
#include "solvers/linear/linear_backend.h"
#include "solvers/linear/preconditioner_choice.h"
#include "solvers/preconditioning/block_preconditioner.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

class IterativeBackend : public LinearBackend {
public:
  IterativeBackend(const Discretization &discretization, const FieldSet &active,
                   const SolverSettings &settings, Log &log)
      : discretization(discretization), settings(settings), log(log),
        jacobian(discretization, active), gmres(settings.restart) {}

  System::Linearization linearize(const System &system, const Values &x, System::Method method,
                                  Predictions *predictions) override {
    return jacobian.linearize(system, x, method, predictions);
  }
  std::vector<char> anchoring(const System::Linearization &linearization, const Scales &scales,
                              unsigned field, unsigned component) const override;
  Step step(const LinearProblem &problem, const StepTolerances &tolerances) override;
  Values correction(const LinearProblem &problem, Values residual) override;
  Values exact_correction(const LinearProblem &problem, Values residual) override;
  std::optional<Values> adjoint(const LinearProblem &problem, Values gradient) override;
  void discard() override { preconditioner.reset(); }
  bool holds_matrix() const override { return was_built_coupled; }

  /// A fractional step: the other fields with the multipliers held, and then
  /// one correction of these by their preconditioners.
  Step split_step(const LinearProblem &problem);

  /// Before that, and at the same state x: renews the preconditioner if it must be.
  void prepare_splitting(const LinearProblem &problem, System &system, const Values &x);

private:
  using Purpose = DiagonalBlock::Purpose;

  /// Returns whether it has built a new preconditioner.
  bool prepare(const LinearProblem &problem, Purpose purpose);
  /// The active multipliers, and the other active fields.
  std::array<FieldSet, 2> split_fields() const;
  double overshoot(const LinearProblem &problem);

  /// J x = -residual  within some fields. It adds to the step's iterations, and complains there.
  Values solve(const LinearProblem &problem, const Values &residual, const FieldSet &fields,
               double reduction, Step &step);

  /// The same for all fields, with other preconditioners where the present one is slow or fails.
  /// Then it renews the step's first correction.
  Values solve_by_best(const LinearProblem &problem, const Values &residual, double reduction,
                       Step &step);

  const Discretization &discretization;
  const SolverSettings &settings;
  Log &log;
  MatrixFreeJacobian jacobian;
  std::optional<PreconditionerChoice> choice;
  std::vector<BlockPreconditioner::Group> groups;
  std::optional<BlockPreconditioner> preconditioner;
  bool was_built_coupled = false;
  Values prepared_rows; ///< Scales::rows when that was built.
  Gmres gmres;
  bool may_give_up = false, has_given_up = false; ///< Of the present solve.
  double split_rate = 0,
         split_length = 1; ///< The rate factor, and the share of a correction for it.
};

} // namespace convecta::internal
