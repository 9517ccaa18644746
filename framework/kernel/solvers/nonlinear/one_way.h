// Groups of fields, each solved once and to the end, with the later ones as they were guessed.
#pragma once

#include "solvers/nonlinear/nonlinear_solver.h"

#include <list>

namespace convecta::internal {

class OneWay {
public:
  OneWay(const PluginSet &plugins, const SolverSettings &settings);

  using Group = std::list<LinearSolver>::iterator;

  /// Collective.
  Outcome solve(System &system, Group first, Group end, const Attempt &attempt, Values &x,
                Log &log);

private:
  /// Whether the first group's last solution can stand.
  bool can_wait(const System &system, const LinearSolver &first, const Values &x) const;

  std::optional<unsigned> watched;
  double greatest_change = 0;
  Values solved, residual; ///< The state and the residual after the first group's last solve.
};

} // namespace convecta::internal
