#include "solvers/nonlinear/one_way.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

OneWay::OneWay(const PluginSet &plugins, const SolverSettings &settings) {
  if (!settings.watch)
    return;
  watched = plugins.existing_field(settings.watch->field, settings.watch->origin);
  greatest_change = settings.watch->change;
}

/// It cannot if its own equations have changed with time, as when a source is switched off.
bool OneWay::can_wait(const System &system, const LinearSolver &first, const Values &x) const {
  if (solved.empty())
    return false;
  Values held = solved;
  system.constraints.apply(held);
  const std::vector<unsigned short> &field_of = system.discretization.field_of;
  for (std::size_t i = 0; i < x.size(); ++i)
    held[i] = first.active[field_of[i]] != 0 ? held[i] : solved[i];
  const Values now = system.residual(held);
  bool has_changed = false;
  for (std::size_t i = 0; i < x.size(); ++i)
    has_changed |= first.active[field_of[i]] != 0
                       ? now[i] != residual[i]
                       : field_of[i] == watched && std::abs(x[i] - solved[i]) > greatest_change;
  return !ranks::any(has_changed);
}

Outcome OneWay::solve(System &system, Group first, Group end, const Attempt &attempt, Values &x,
                      Log &log) {
  Outcome total = {0, "", false};
  for (auto next = first; next != end; ++next) {
    LinearSolver &group = *next;
    const bool may_wait = watched && next == first;
    if (may_wait && can_wait(system, group, x)) {
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = group.active[system.discretization.field_of[i]] != 0 ? solved[i] : x[i];
      log.line("       The first group waits.");
      continue;
    }
    const Outcome outcome = solve_nonlinear(system, group, attempt, x, log);
    total.iterations += outcome.iterations;
    total.culprit = outcome.culprit;
    if (total.failure = outcome.failure; !total.failure.empty())
      break;
    if (may_wait)
      residual = system.residual(solved = x);
  }
  return total;
}

} // namespace convecta::internal
