// The nonlinear equations of one mesh, solved for all fields together or in the user's groups.
#pragma once

#include "solvers/nonlinear/nonlinear_solver.h"
#include "solvers/nonlinear/one_way.h"

namespace convecta::internal {

/// All members are collective.
class EquationSolver {
public:
  /// Throws for whatever input makes the equations unfit to solve.
  EquationSolver(System &system, const Values &x, const SolverSettings &settings, Log &log);

  /// After a failure x is of no use.
  Outcome solve(System &system, Attempt attempt, Values &x);

  /// For Solver/Substeps. While `has_solved_first_group` is set, solve() leaves that group out.
  Outcome solve_first_group(System &system, const Attempt &attempt, Values &x);
  const FieldSet &first_group() const { return groups.front().active; }
  bool has_solved_first_group = false;

  /// One linear fractional step, from a close guess. The other fields see the
  /// multipliers of `felt`, and the correction is added to those of `last`. If that leaves more
  /// than the `tolerance` of what crosses the domain unbalanced, the step is solved in full by the
  /// attempt.
  Outcome fractional_step(System &system, const Values &last, const Values &felt, double tolerance,
                          const Attempt &attempt, Values &x);

  /// See LinearSolver::vouch_for and require_balance.
  void vouch_for(System &system, const Values &x, bool is_last);
  void require_balance(const System &system, const Values &x) const;

  /// Brings scales() up to date. False if the equations are not finite at x.
  bool look_at(System &system, const Values &x);

  /// As of the last linearization.
  std::vector<double> scales(std::vector<double> Scales::*kind = &Scales::fields) const;

  unsigned linear_iterations() const;

private:
  Outcome concluded(Outcome outcome);

  std::list<LinearSolver> groups;
  std::optional<OneWay> one_way;
  bool corrects_steadily;
  Log &log;
};

} // namespace convecta::internal
