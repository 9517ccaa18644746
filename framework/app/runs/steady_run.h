// A steady case, through its continuation and its cycles of adaptivity.
#pragma once

#include "adaptivity/assessment.h"
#include "app/runs/restart.h"
#include "solvers/nonlinear/steady_solver.h"

namespace convecta::internal {

/// All members are collective.
class SteadyRun {
public:
  /// Sets up the first mesh of the user's, with a guess from a checkpoint or from coarser meshes.
  SteadyRun(Case &problem, const Restart &restart, Log &log);

  /// Without a folder, nothing is reported.
  void solve(OutputFolder *folder);

  std::unique_ptr<SteadySolver> solver;

  /// Of the last row.
  double value = 0;
  std::vector<Mode> modes;

private:
  std::optional<SavedState> solve_coarse_levels(Effort &effort);
  void reach(double target, bool pauses);
  void walk_to(double target);
  std::optional<Assessment> assess_solution(const OutputFolder *folder);
  /// Goes on to a better mesh, unless there is no need or no room for one.
  bool adapt(const Assessment &assessment);
  /// Solves, adapts and reports at the present stop.
  void settle(double target, OutputFolder *folder);
  void report(OutputFolder &folder, double at, double estimate, Effort effort);
  void find_onset(OutputFolder &folder);
  SavedState save() const;

  Case &problem;
  Log &log;
  std::size_t stop = 0;
  unsigned n_cycles = 0; ///< Reported at this stop.
  bool is_capped = false, resumes = false;
};

} // namespace convecta::internal
