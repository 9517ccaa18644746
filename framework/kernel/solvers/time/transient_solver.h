// Steps through time, and chooses the steps.
#pragma once

#include "solvers/nonlinear/equation_solver.h"
#include "solvers/time/conservation.h"
#include "solvers/time/time_history.h"
#include "solvers/time/time_settings.h"

namespace convecta::internal {

/// Between calls, `discrete` holds the state and the equations of time(). All members are
/// collective.
class TransientSolver {
public:
  struct Step {
    Effort effort; ///< With that of the attempts that were rolled back.
    bool wants_fields;
  };

  /// Throws for whatever input makes the equations unfit to solve.
  TransientSolver(DiscreteProblem &discrete, const TimeSettings &settings,
                  const SolverSettings &solver, Log &log);

  double time() const { return history.time(); }
  bool is_finished() const { return time() >= settings.end || is_steady; }

  /// Takes one step, as often as it takes to get one that is accepted.
  Step advance();
  unsigned steps_taken() const { return n_steps; }

  SavedState save() const;
  /// Returns whether all fields were there.
  bool restore(const SavedState &saved);

  /// One for each state of the history, to be imposed on another mesh.
  std::vector<Inventory> inventories() const;
  void impose(const std::vector<Inventory> &kept);

  /// Finds the prepared fields of each state anew, for a checkpoint that defined them otherwise.
  void prepare_history();

  /// A change of the mesh moves the solution by up to this share of its range. While the error
  /// estimate looks back across the change, it cannot tell that from an error of the step.
  void allow_for_new_mesh(double disturbance);

private:
  /// An attempt works on a copy of the history, so that there is nothing to undo.
  struct Trial {
    TimeHistory history;
    std::vector<double> ranges;
    std::string failure = {};
    double error = 0; ///< Relative to the ranges.
  };

  Trial try_step(double new_time);
  void solve(Trial &trial, double new_time);
  double relative_size(const Values &change, const std::vector<double> &widths) const;
  void report(double length, const Step &step, const Trial &trial);

  DiscreteProblem &discrete;
  const TimeSettings &settings;
  const SolverSettings &solver;
  Log &log;
  TimeHistory history;
  std::optional<EquationSolver> equations;
  double wanted_step;
  /// The widest of each field so far, in space or from its size at the start.
  std::vector<double> ranges, first_sizes;
  Effort effort;
  unsigned n_steps = 0;
  std::vector<double> allowances; ///< For the next steps, in turn.
  bool is_steady = false, is_linear = true;
  double last_report = 0;
};

} // namespace convecta::internal
