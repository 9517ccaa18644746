// The last few states of a transient run, and the time schemes' formulas in them.
#pragma once

#include "solvers/discrete_problem.h"

#include <deque>

namespace convecta::internal {

/// All schemes write the rate at the new time in terms of the new state, and hold all equations at
/// that time. For the theta family that is
///   rate' = (x' - x) / (theta h) - (1 / theta - 1) rate.
/// It needs a rate to start from, which steps of backward Euler and then one of BDF2 supply.
class TimeHistory {
public:
  /// Without theta the scheme is BDF2.
  TimeHistory(std::optional<double> theta, double time, Values x);

  double time() const { return states.front().time; }
  double oldest_time() const { return states.back().time; }
  const Values &x() const { return states.front().x; }
  const Values &rate() const { return last_rate; }
  bool is_at_start() const { return n_steps == 0; }

  RateFormula formula(double new_time) const;

  /// The polynomial through the last order() + 1 states.
  Values extrapolated(double new_time) const;

  /// For a fractional step: multipliers that also make up for what the earlier states lack of
  /// meeting their constraints. Each change of a multiplier stands for the lack of its own step.
  Values predicted_multipliers(double new_time) const;

  /// The multipliers of the first half step are those of an impulse, and must have left the
  /// history.
  bool can_split() const { return n_steps >= 4; }

  /// The order of the next step's error estimate.
  unsigned order() const;

  /// The error of a step, over the distance of its result from extrapolated().
  double error_factor(double new_time) const;

  void add(double new_time, Values new_x);

  /// Forgets all but the present state, so that the scheme starts anew.
  void restart();

  /// Goes on by BDF2 if the scheme needs the last rate. Returns whether it did.
  bool make_multistep();

  /// Lets a function change each state, with its time, in an order that depends only on their
  /// number.
  void revise(const std::function<void(double, Values &)> &change);

  /// Adds a change to all states, which leaves the rates as they are.
  void shift(const Values &change);

  /// The states are packed newest first, and then the rate.
  SavedState save(const DiscreteProblem &discrete) const;
  /// Returns whether all fields were there.
  bool restore(const SavedState &saved, const DiscreteProblem &discrete);

private:
  struct State {
    double time;
    Values x;
  };

  bool takes_theta_step() const { return theta == 1.0 || (theta && n_steps >= 3); }

  std::optional<double> theta;
  std::deque<State> states; ///< The newest first.
  Values last_rate;
  unsigned n_steps = 0;
  bool was_made_multistep = false;
};

} // namespace convecta::internal
