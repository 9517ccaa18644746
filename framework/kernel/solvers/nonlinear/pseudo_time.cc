#include "solvers/nonlinear/pseudo_time.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

constexpr unsigned most_pseudo_steps = 200;

/// The least time in which an explicit step would change a field by its range; infinite without
/// rates.
double fastest_time(System &system, const Values &x, const std::vector<double> &scales) {
  std::vector<double> ranges = field_ranges(system.discretization, x);
  for (std::size_t f = 0; f < ranges.size(); ++f)
    ranges[f] = std::max(ranges[f], 1e-3 * scales[f]);
  const Values steady = system.residual(x);
  system.set_rate({0, system.discretization.per_unknown(ranges)});
  const Values moving = system.residual(x);
  system.set_rate({});
  double time = HUGE_VAL;
  for (std::size_t i = 0; i < x.size(); ++i)
    if (const double mass = std::abs(moving[i] - steady[i]); mass > 0 && steady[i] != 0)
      time = std::min(time, mass / std::abs(steady[i]));
  return ranks::min(time);
}

/// Leaves x as it was if the attempt fails.
Outcome try_from(System &system, EquationSolver &solver, const Attempt &attempt, Values &x) {
  Values next = x;
  Outcome outcome = solver.solve(system, attempt, next);
  if (outcome.failure.empty())
    x = std::move(next);
  return outcome;
}

} // namespace

std::optional<Outcome> march_to_steady_state(System &system, EquationSolver &solver,
                                             const Attempt &attempt, Values &x, Log &log) {
  system.constraints.apply(x);
  if (!solver.look_at(system, x))
    return std::nullopt;
  const double first_step = fastest_time(system, x, solver.scales());
  if (!std::isfinite(first_step))
    return std::nullopt;

  const Attempt loose = {SolverSettings::Method::newton, 1e-2, 6, false, 1};
  const Attempt last = {SolverSettings::Method::newton, attempt.tolerance,
                        std::min(attempt.most_iterations, 15U), false, 1};
  unsigned iterations = 0, n_easy = 0;
  double step = first_step;
  for (unsigned count = 0; count < most_pseudo_steps && step > 1e-6 * first_step; ++count) {
    log.line(formatted(" pseudo-time step %g", step));
    RateFormula rate = {1 / step, x};
    for (double &offset : rate.offset)
      offset /= -step;
    system.set_rate(std::move(rate));
    Outcome outcome = try_from(system, solver, loose, x);
    system.set_rate({});
    iterations += outcome.iterations;
    step *= !outcome.failure.empty()  ? 0.25
            : outcome.iterations <= 1 ? 3
            : outcome.iterations <= 3 ? 1.5
                                      : 0.7;
    n_easy = outcome.failure.empty() && outcome.iterations <= 1 ? n_easy + 1 : 0;
    if (n_easy == 0 || n_easy % 4 != 0)
      continue;
    log.line(" steady");
    outcome = try_from(system, solver, last, x);
    iterations += outcome.iterations;
    if (outcome.failure.empty())
      return Outcome{iterations, ""};
  }
  return Outcome{iterations, "Steps in pseudo-time did not settle either."};
}

} // namespace convecta::internal
