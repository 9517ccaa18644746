// Whether the iterative solver sweeps over the fields or has a coupled preconditioner, and when
// that is built anew. It counts iterations and reads no clock, so that runs repeat.
#pragma once

#include "assembly/system.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// All ranks must tell it the same.
class PreconditionerChoice {
public:
  /// Collective.
  PreconditionerChoice(const System &system, const FieldSet &active,
                       const SolverSettings &settings);

  bool is_coupled() const { return state == State::coupled || state == State::coupled_for_good; }

  /// Whether a solve that has got so far on its way to `goal` is better left for another one.
  bool gives_up(unsigned iterations, double reached, double goal) const;

  /// After a solve has given up or failed. Returns whether there is something else to try.
  bool change(bool has_given_up);

  void note_build();
  void note_solve(unsigned iterations, double reached);

  /// Whether the iterations that the preconditioner has lost with age would pay for another, if the
  /// next solve loses as many as the last.
  bool is_worn() const { return is_coupled() && lost_iterations + last_loss > cost_of_build; }

private:
  enum class State { sweep, coupled, sweep_again, sweep_for_good, coupled_for_good };

  FieldSet active;
  std::map<FieldSet, bool> &prefers_coupled;
  State state;
  double break_even = 0;    ///< The sweeps that take as long as a solve by the coupled one.
  double cost_of_build = 0; ///< Of the coupled one, in its own iterations.
  bool is_fresh = true;
  double fresh_pace = 0; ///< A pace is the iterations for a factor of e.
  double lost_iterations = 0, last_loss = 0;
};

} // namespace convecta::internal
