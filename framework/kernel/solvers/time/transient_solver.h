// Steps through time, and chooses the steps.
#pragma once

#include "solvers/nonlinear/limiter.h"
#include "solvers/time/conservation.h"
#include "solvers/time/schedule.h"
#include "solvers/time/step_control.h"

namespace convecta::internal {

/// No time step leads on from a state that is sound.
class DeadEnd : public RunError {
public:
  using RunError::RunError;
};

/// Between calls, `discrete` holds the state and the equations of time(). All members are
/// collective.
class TransientSolver {
public:
  struct Step {
    Effort effort; ///< With that of the attempts that were rolled back.
    bool wants_fields;
  };

  /// Throws for whatever input makes the equations unfit to solve.
  TransientSolver(DiscreteProblem &discrete, const TimeSettings &settings, const Schedule &schedule,
                  const SolverSettings &solver, const FieldSet &algebraic, Log &log);

  /// Of the warnings that hold only because a state is the last.
  static constexpr const char *last_state_topic = "last state/";

  double time() const { return history.time(); }
  bool is_finished() const { return time() >= settings.end || is_steady; }

  /// A state within a step that starts the scheme. The system has the equations of its time.
  struct Substep {
    const Values &x;
    double time;
    bool is_first;      ///< The substeps before it were those of an attempt that is given up.
    bool is_euler_half; ///< Backward Euler takes this half of the step, and then the other.
  };
  using Watcher = std::function<void(const Substep &)>;

  /// Takes one step, as often as it takes to get one that is accepted, or throws a DeadEnd.
  Step advance(const Watcher &watcher);
  unsigned steps_taken() const { return n_steps; }

  SavedState save() const;
  /// Returns whether all fields were there.
  bool restore(const SavedState &saved);

  /// One for each state of the history, to be imposed on another mesh.
  std::vector<Inventory> inventories() const;
  void impose(const std::vector<Inventory> &kept);

  /// Shifts one field in all states, so that the present one has the values of x.
  void rebase(unsigned field, const Values &x);

  /// Finds the prepared fields of each state anew, for a checkpoint that defined them otherwise.
  void prepare_history();

  /// After a sudden change of the equations, the scheme starts anew from the present state.
  void restart_scheme() { history.restart(); }

  /// See StepControl::allow_for_disturbance.
  void allow_for_disturbance(double disturbance) {
    control.allow_for_disturbance(disturbance, history.order());
  }

private:
  /// An attempt works on a copy of the history, so that there is nothing to undo.
  struct Trial : StepControl::Evidence {
    TimeHistory history;
    ImpliedBounds bounds;
    std::vector<Excess> excess = {};
    Values unlimited = {}; ///< The new state before its bounds were kept, if that has changed it.

    const Values &result() const { return unlimited.empty() ? history.x() : unlimited; }
  };

  Trial try_step(const Schedule::StepEnd &end);
  void estimate_error(Trial &trial, Values comparison, double factor) const;

  // These are in first_step.cc.
  Trial try_first_step(const Schedule::StepEnd &end, const Watcher &watcher);
  Trial follow_impulse(const Schedule::StepEnd &end, const Watcher &watcher);
  Trial take_substeps(const Schedule::StepEnd &end, unsigned n_on_ramp, const Watcher &watcher);

  // These are in substeps.cc.
  void require_no_history_in_first_group() const;
  /// Takes the first group of x to the new time, and gives the system
  /// the relief with which the others feel the mean of that.
  Outcome lead_with_first_group(const TimeHistory &past, double new_time, double load_time,
                                const Attempt &attempt, Values &x);

  Values first_guess(const TimeHistory &past, double new_time) const;
  void judge_extrapolation(const TimeHistory &past, double new_time, const Values &x);
  void solve(Trial &trial, double new_time, double load_time);
  void limit(Trial &trial, const Attempt &attempt, Values &x);
  void accept(Trial &trial, double length);
  bool has_settled();
  bool has_found_new_rates(const Trial &trial);
  void watch_bounds(const Trial &trial, double length);
  double relative_size(const Values &change, const std::vector<double> &widths,
                       StepControl::Fields which = StepControl::Fields::all) const {
    return control.relative_size(change, widths, equations->scales(), which);
  }
  void report(double length, const Step &step, const Trial &trial);

  DiscreteProblem &discrete;
  const TimeSettings &settings;
  const Schedule &schedule;
  const SolverSettings &solver;
  Log &log;
  TimeHistory history;
  std::optional<EquationSolver> equations;
  StepControl control;
  ImpliedBounds bounds;
  double time_out_of_bounds = 0;
  double next_load = -HUGE_VAL; ///< The state cannot be steady before this time.
  FieldSet is_erratic;          ///< Whether its last state would have been the better guess.
  Effort effort;
  unsigned n_steps = 0;
  bool is_steady = false, is_linear = true;
  double last_report = 0;
};

} // namespace convecta::internal
