#include "solvers/nonlinear/segregated.h"

#include "solvers/nonlinear/change_measure.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <deque>

namespace convecta::internal {
namespace {

constexpr std::size_t sweeps_kept_for_groups = 8, sweeps_kept_for_multipliers = 20;

/// The sweeps of a pressure correction that count as one iteration.
constexpr unsigned corrections_per_iteration = 20;

void subtract_multiple(Values &x, double factor, const Values &y) {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] -= factor * y[i];
}

/// Combines the last sweeps into the one whose change would be least, if they were linear.
class Anderson {
public:
  Anderson(std::size_t n_owned, std::size_t depth) : n_owned(n_owned), depth(depth) {}

  /// Changes are measured against `sizes`.
  Values accelerate(Values result, Values change, const Values &sizes) {
    const auto product = [&](const Values &a, const Values &b) {
      double sum = 0;
      for (std::size_t i = 0; i < n_owned; ++i)
        sum += a[i] / sizes[i] * b[i] / sizes[i];
      return ranks::sum(sum);
    };
    const Sweep latest = {result, change};
    // Gram-Schmidt on the differences from the latest sweep, newest first.
    std::vector<Sweep> basis;
    for (Sweep difference : history) {
      subtract_multiple(difference.result, 1, latest.result);
      subtract_multiple(difference.change, 1, latest.change);
      const double before = product(difference.change, difference.change);
      for (const Sweep &earlier : basis) {
        const double factor = product(earlier.change, difference.change) / earlier.square;
        subtract_multiple(difference.result, factor, earlier.result);
        subtract_multiple(difference.change, factor, earlier.change);
      }
      difference.square = product(difference.change, difference.change);
      if (!(difference.square > 1e-6 * before))
        continue;
      const double factor = product(difference.change, change) / difference.square;
      subtract_multiple(result, factor, difference.result);
      subtract_multiple(change, factor, difference.change);
      basis.push_back(std::move(difference));
    }
    history.push_front(latest);
    history.resize(std::min(history.size(), depth));
    return result;
  }

  void forget() { history.clear(); }

private:
  struct Sweep {
    Values result, change;
    double square = 0;
  };

  std::size_t n_owned, depth;
  std::deque<Sweep> history;
};

} // namespace

std::vector<double> joint_scales(const std::list<LinearSolver> &groups,
                                 std::vector<double> Scales::*kind) {
  std::vector<double> scales(groups.front().active.size());
  for (const LinearSolver &group : groups)
    for (std::size_t f = 0; f < scales.size(); ++f)
      scales[f] = group.active[f] != 0 ? (group.scales.*kind)[f] : scales[f];
  return scales;
}

Outcome solve_in_turn(System &system, std::list<LinearSolver> &groups, const Attempt &attempt,
                      Values &x, Log &log) {
  const Discretization &discretization = system.discretization;
  Attempt one_step = {attempt.method,
                      attempt.tolerance,
                      4,
                      false,
                      system.plugins->uses_regularization ? attempt.regularization_factor : 1,
                      true,
                      attempt.past_ranges};
  const double narrowest = one_step.last_regularization_factor = attempt.last_regularization_factor;
  Anderson anderson(discretization.layout().n_owned, sweeps_kept_for_groups);
  // A sweep is cheap, and gains less than a Newton step.
  const unsigned most_sweeps = 5 * attempt.most_iterations;
  for (unsigned sweeps = 1; sweeps <= most_sweeps; ++sweeps) {
    Values next = x;
    for (LinearSolver &group : groups) {
      const Log::Hush hush(log);
      if (const Outcome outcome = solve_nonlinear(system, group, one_step, next, log);
          !outcome.failure.empty())
        return {sweeps, outcome.failure, false, outcome.culprit};
    }
    Values change = next;
    subtract_multiple(change, 1, x);
    const std::vector<double> scales = joint_scales(groups),
                              maxima = field_maxima(discretization, change);
    std::vector<double> ranges = field_ranges(discretization, next);
    double update = 0;
    for (std::size_t f = 0; f < ranges.size(); ++f) {
      ranges[f] = attempt.measure(f, ranges[f], scales[f]);
      update = std::max(update, (maxima[f] - 1e-13 * scales[f]) / ranges[f]);
    }
    log.line(formatted("  %3u  sweep over the groups  update %8.2e", sweeps, update));
    if (update <= attempt.tolerance && one_step.regularization_factor <= narrowest) {
      x = std::move(next);
      return {sweeps, ""};
    }
    x = anderson.accelerate(std::move(next), std::move(change), discretization.per_unknown(ranges));
    if (sweeps == 1 || (update < 0.05 && one_step.regularization_factor > narrowest))
      anderson.forget();
    if (update < 0.05)
      one_step.regularization_factor = std::max(narrowest, one_step.regularization_factor / 10);
  }
  return {most_sweeps, formatted("It did not converge in %u sweeps. The groups may be coupled too "
                                 "strongly to be solved in turn.",
                                 most_sweeps)};
}

/// Far from the solution, the Jacobian of Picard's method is the safer one.
Outcome solve_by_corrections(System &system, LinearSolver &linear, const Attempt &attempt,
                             Values &x, Log &log) {
  const Discretization &discretization = system.discretization;
  const double narrowest = attempt.last_regularization_factor;
  double width = system.plugins->uses_regularization ? attempt.regularization_factor : 1;
  Anderson anderson(discretization.layout().n_owned, sweeps_kept_for_multipliers);
  system.constraints.apply(x);
  const unsigned most_sweeps = corrections_per_iteration * attempt.most_iterations;
  Outcome outcome = {
      0, formatted("The pressure correction did not converge in %u sweeps.", most_sweeps)};
  while (outcome.iterations++ < most_sweeps) {
    system.set_regularization_factor(std::max(width, narrowest));
    const Step step = linear.linearize(system, x, System::Method::picard, false)
                          ? linear.split_step(system, x)
                          : Step{std::nullopt, {}, 0, {}, false, "The equations are not finite."};
    if (!step.change) {
      outcome.failure = step.complaint;
      break;
    }
    Values next = x;
    subtract_multiple(next, -1, *step.change);
    ChangeMeasure measure(discretization, attempt, linear.scales);
    measure.include(next);
    const double update = measure.largest(*step.change, round_off_of_change);
    log.line(formatted("  %3u  pressure correction  update %8.2e", outcome.iterations, update));
    if (update <= attempt.tolerance && width <= narrowest) {
      x = std::move(next);
      outcome.failure.clear();
      break;
    }
    x = anderson.accelerate(std::move(next), *step.change,
                            discretization.per_unknown(measure.ranges));
    if (outcome.iterations == 1 || (update < 0.05 && width > narrowest))
      anderson.forget();
    width /= update < 0.05 ? 10 : 1;
  }
  system.set_regularization_factor(1);
  system.set_ranges(field_ranges(discretization, x), true);
  return outcome;
}

} // namespace convecta::internal
