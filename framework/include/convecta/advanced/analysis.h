// The plugin kinds for what is done with a steady solution, beyond postprocessing it.
#pragma once

#include <convecta/advanced/steady_problem.h>
#include <convecta/parameters.h>
#include <convecta/plugin.h>

namespace convecta {
inline namespace advanced {

/// It runs if the case has a top-level section of its name, which holds its entries. It is built
/// once for a run, so it may keep what it finds. The calls come in this order, on all ranks.
class Analysis : public Plugin {
public:
  static constexpr const char *kind = "analysis";
  using Input = Parameters;

  /// Rejects bad input, before any file is written. There is no solution yet.
  virtual void check(SteadyProblem & /*problem*/) {}

  /// Before the postprocessors of each row.
  virtual void examine(SteadyProblem & /*problem*/) {}

  /// After the run's own rows. It may add more.
  virtual void extend(SteadyProblem & /*problem*/) {}

  /// After all rows.
  virtual void conclude(SteadyProblem & /*problem*/) {}
};

/// Solver/Continuation/Method names it, and its entries stand beside that. Its case has neither
/// adaptivity nor checkpoints. It finds its solutions itself, so it cannot call solve_at().
class ContinuationMethod : public Plugin {
public:
  static constexpr const char *kind = "continuation method";
  using Input = Parameters;

  /// The problem has its solution at the Start. This adds all rows, that one too.
  virtual void follow(SteadyProblem &problem) const = 0;
};

} // namespace advanced
} // namespace convecta
