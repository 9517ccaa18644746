// Newton's method with a line search, which turns to Picard steps where it stalls.
#pragma once

#include "solvers/linear/linear_solver.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// The Point::regularization_factor with which a coarser solution starts.
constexpr double regularization_of_a_guess = 1e2;

struct Attempt {
  SolverSettings::Method method;
  double tolerance;
  unsigned most_iterations;
  bool may_be_linear;           ///< So that an exact first step is worth its cost.
  double regularization_factor; ///< To start with; see Point::regularization_factor.
  bool is_one_step = false;     ///< It ends after the first step that moves the state.

  std::vector<double> past_ranges = {}; ///< In a transient case, the widest so far.

  /// The System is as it was when the solver examined it, and x is the same state.
  bool starts_as_examined = false;

  double last_regularization_factor = 1; ///< Above 1 for a stage on the way to the true equations.

  double greatest_chatter = 1e-3; ///< The update at which a solve may end if it goes to and fro.

  bool starts_with_picard = false; ///< For one step of the automatic method.

  /// What a change of a field is measured against: its range, unless it is all round-off or has
  /// died away.
  double measure(std::size_t field, double range, double scale) const {
    return std::max({range, 1e-8 * scale, past_ranges.empty() ? 0 : 1e-6 * past_ranges[field]});
  }
};

struct Outcome {
  unsigned iterations = 0;
  std::string failure; ///< Empty if it converged.

  /// Whether the first step solved the equations, as it does linear ones.
  bool was_linear = false;

  std::string culprit =
      {}; ///< After a failure: the field and place that were farthest from settling.

  /// The failure with its culprit. Empty after a success.
  std::string explained() const {
    if (failure.empty() || culprit.empty())
      return failure;
    return failure + " The greatest change was that of " + culprit + ".";
  }
};

/// Collective. After a failure x is of no use.
Outcome solve_nonlinear(System &system, LinearSolver &linear, const Attempt &attempt, Values &x,
                        Log &log);

} // namespace convecta::internal
