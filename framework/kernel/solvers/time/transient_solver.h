// Steps through time, and chooses the steps.
#pragma once

#include "solvers/nonlinear/limiter.h"
#include "solvers/time/conservation.h"
#include "solvers/time/schedule.h"
#include "solvers/time/time_history.h"

namespace convecta::internal {

/// Between calls, `discrete` holds the state and the equations of time(). All members are
/// collective.
class TransientSolver {
public:
  struct Step {
    Effort effort; ///< With that of the attempts that were rolled back.
    bool wants_fields;
    bool follows_jump;
  };

  /// Throws for whatever input makes the equations unfit to solve.
  TransientSolver(DiscreteProblem &discrete, const TimeSettings &settings, const Schedule &schedule,
                  const SolverSettings &solver, Log &log);

  /// Of the warnings that hold only because a state is the last.
  static constexpr const char *last_state_topic = "last state/";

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

  /// A change of the mesh, or keeping the bounds, moves the solution by up to this share of its
  /// range. While the error estimate looks back across the change, it cannot tell that from an
  /// error of the step.
  void allow_for_disturbance(double disturbance);

private:
  /// An attempt works on a copy of the history, so that there is nothing to undo.
  struct Trial {
    TimeHistory history;
    std::vector<double> ranges;
    ImpliedBounds bounds;
    std::vector<Excess> excess = {};
    std::string failure = {};
    Values unlimited = {}; ///< The new state before its bounds were kept, if that has changed it.
    double error = 0;      ///< Relative to the ranges.
    double limited = 0;    ///< How far keeping the bounds has moved the state, likewise.
  };

  Trial try_step(const Schedule::StepEnd &end);
  void solve(Trial &trial, double new_time, double load_time);
  void limit(Trial &trial, const Attempt &attempt, Values &x);
  /// Sets the next step. Returns why this one is rolled back, if it is.
  std::string judge(const Trial &trial, double length);
  void accept(Trial &trial, double length);
  bool has_settled();
  void watch_bounds(const Trial &trial, double length);
  double relative_size(const Values &change, const std::vector<double> &widths) const;
  void report(double length, const Step &step, const Trial &trial);

  DiscreteProblem &discrete;
  const TimeSettings &settings;
  const Schedule &schedule;
  const SolverSettings &solver;
  Log &log;
  TimeHistory history;
  std::optional<EquationSolver> equations;
  double wanted_step;
  /// The widest of each field so far, in space or from its size at the start.
  std::vector<double> ranges, first_sizes;
  ImpliedBounds bounds;
  double time_out_of_bounds = 0;
  double next_load = -HUGE_VAL; ///< The state cannot be steady before this time.
  Effort effort;
  unsigned n_steps = 0;
  std::vector<double> allowances; ///< For the next steps, in turn.
  bool is_steady = false, is_linear = true;
  double last_report = 0;
};

} // namespace convecta::internal
