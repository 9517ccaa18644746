// A steady case, through its continuation and its cycles of adaptivity.
#pragma once

#include "adaptivity/stopping_rule.h"
#include "app/runs/analyses.h"
#include "app/runs/restart.h"
#include "solvers/nonlinear/steady_solver.h"

namespace convecta::internal {

/// All members are collective.
class SteadyRun {
public:
  /// Sets up the first mesh of the user's, with a guess from a checkpoint or from coarser meshes.
  SteadyRun(Case &problem, const Restart &restart, Log &log);

  /// Without a folder, nothing is reported.
  void solve(OutputFolder *output);

  /// Solves at a value of the continued constant. One that `pauses` returns after a step of the
  /// way.
  void reach(double target, bool pauses);

  /// Adds a row for the present solution.
  void report(double at, double estimate, Effort effort);

  std::unique_ptr<SteadySolver> solver;

  /// Of the last row.
  double value = 0;

  Analyses analyses;

private:
  std::optional<SavedState> solve_coarse_levels(Effort &effort);
  void walk_to(double target);
  std::optional<Assessment> assess_solution(const Memories &memories);
  /// Goes on to a better mesh, unless there is no room for one.
  bool adapt(const Assessment &assessment);
  /// Solves, adapts and reports at the present stop.
  void settle(double target);
  void report_cycle(const std::optional<Assessment> &assessment);
  void begin_cycles();
  void conclude_cycles(const std::optional<Assessment> &assessment, bool is_accurate);
  bool has_left(const Values &state) const;
  SavedState save() const;

  Case &problem;
  Log &log;
  OutputFolder *folder = nullptr;
  StoppingRule stopping_rule;
  std::size_t stop = 0;
  unsigned n_cycles = 0; ///< Reported at this stop.
  bool is_capped = false, resumes = false;
};

} // namespace convecta::internal
