#include "solvers/time/transient_solver.h"

#include "assembly/convection.h"
#include "solvers/nonlinear/preparation.h"
#include "solvers/time/future_loads.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// BDF2 is stable while steps grow by less than 1 + sqrt(2).
constexpr double greatest_growth = 2;

/// A prepared field that is found anew within this share of its size is defined as it was.
constexpr double least_revision = 1e-7;

/// A step that needs more iterations is better shortened.
constexpr unsigned most_iterations_per_time_step = 30;

/// A step that is rolled back has shown where the fields are going. This share of its ranges gives
/// a scale to a field that grows from nothing, whose relative error no shorter step would reduce.
constexpr double foreseen_share = 1e-3;

/// Across a kink of the loads the scheme is of first order, however short the step is beside the
/// last.
constexpr double error_factor_at_kink = 0.5;

/// A field that has fallen below this share of its range is set to zero, before it can underflow.
constexpr double extinct_share = 1e-30;

/// A sudden start takes most fields out of their bounds for a moment. That gets no warning unless
/// it lasts for this share of the run, or to its end.
constexpr double tolerated_time_out_of_bounds = 0.1;

/// See EquationSolver::fractional_step.
double split_tolerance(const TimeSettings &settings) {
  constexpr double greatest_loss = 2e-3;
  return std::min(
      {greatest_loss, settings.tolerance.value_or(1), settings.steady_tolerance.value_or(1)});
}

} // namespace

TransientSolver::TransientSolver(DiscreteProblem &discrete, const TimeSettings &settings,
                                 const Schedule &schedule, const SolverSettings &solver, Log &log)
    : discrete(discrete), settings(settings), schedule(schedule), solver(solver), log(log),
      history(settings.theta, settings.start, discrete.x), wanted_step(settings.step),
      ranges(field_ranges(*discrete.discretization, discrete.x)),
      first_sizes(field_maxima(*discrete.discretization, discrete.x)) {
  if (solver.coupling == SolverSettings::Coupling::fractional_step &&
      settings.theta.value_or(1) != 1)
    throw InputError(solver.coupling_origin,
                     refusal("pressure correction", "trapezoid or theta scheme"));
  System &system = *discrete.system;
  system.set_time(settings.start, history.formula(settings.start + settings.step));
  equations.emplace(system, discrete.x, solver, log);
  system.set_ranges(ranges, true);
  bounds.start_from(system, discrete.x);
  last_report = log.seconds();
}

SavedState TransientSolver::save() const {
  const Log::Stopwatch stopwatch(log, "transfer");
  SavedState state = history.save(discrete);
  state.archive.set("transient/next step", wanted_step);
  state.archive.set("transient/steps", n_steps);
  state.archive.set("transient/is steady", is_steady ? 1 : 0);
  state.archive.set("transient/is linear", is_linear ? 1 : 0);
  state.archive.numbers["transient/allowances"] = allowances;
  for (unsigned f = 0; f < ranges.size(); ++f)
    state.archive.numbers["range/" + discrete.system->plugins->fields[f].name] = {ranges[f],
                                                                                  first_sizes[f]};
  bounds.save(*discrete.system->plugins, state.archive);
  state.archive.set("transient/time out of bounds", time_out_of_bounds);
  for (const auto &[name, amount] : discrete.system->carried_out)
    state.archive.set("carried out/" + name, amount);
  return state;
}

bool TransientSolver::restore(const SavedState &saved) {
  const Log::Stopwatch stopwatch(log, "transfer");
  const Archive &archive = saved.archive;
  wanted_step = std::min(archive.number("transient/next step"), settings.largest_step);
  n_steps = static_cast<unsigned>(archive.number("transient/steps"));
  is_steady = archive.number("transient/is steady") != 0 && settings.steady_tolerance;
  is_linear = archive.number("transient/is linear") != 0;
  allowances = archive.numbers.at("transient/allowances");
  for (unsigned f = 0; f < ranges.size(); ++f)
    if (const std::string name = "range/" + discrete.system->plugins->fields[f].name;
        archive.has(name)) {
      ranges[f] = archive.number(name);
      first_sizes[f] = archive.numbers.at(name).at(1);
    }
  for (const auto &[key, numbers] : archive.numbers)
    if (const std::string prefix = "carried out/"; key.rfind(prefix, 0) == 0)
      discrete.system->carried_out[key.substr(prefix.size())] = numbers.at(0);
  const bool is_complete = history.restore(saved, discrete);
  discrete.x = history.x();
  if (archive.has("transient/time out of bounds"))
    time_out_of_bounds = archive.number("transient/time out of bounds");
  if (!bounds.restore(*discrete.system->plugins, archive))
    bounds.start_from(*discrete.system, discrete.x);
  if (is_steady) {
    discrete.system->set_time(time(), {});
    is_steady =
        !next_change_of_loads(*discrete.system, discrete.x, schedule, *settings.steady_tolerance);
  }
  return is_complete;
}

std::vector<Inventory> TransientSolver::inventories() const {
  const Log::Stopwatch stopwatch(log, "transfer");
  std::vector<Inventory> all;
  TimeHistory(history).revise(
      [&](double t, Values &x) { all.emplace_back(*discrete.system, x, t); });
  return all;
}

void TransientSolver::impose(const std::vector<Inventory> &kept) {
  const Log::Stopwatch stopwatch(log, "transfer");
  auto next = kept.begin();
  history.revise([&](double /*t*/, Values &x) { (next++)->impose(*discrete.system, x, log); });
  discrete.x = history.x();
}

void TransientSolver::prepare_history() {
  const std::vector<FieldInfo> &fields = discrete.system->plugins->fields;
  if (std::none_of(fields.begin(), fields.end(),
                   [](const FieldInfo &field) { return field.options.is_prepared; }))
    return;
  TimeHistory revised = history;
  bool has_changed = false;
  revised.revise([&](double t, Values &x) {
    discrete.system->set_time(t, {});
    discrete.x = x;
    prepare_fields(discrete, solver, log);
    std::transform(x.begin(), x.end(), discrete.x.begin(), x.begin(), std::minus());
    const std::vector<double> changes = field_maxima(*discrete.discretization, x),
                              sizes = field_maxima(*discrete.discretization, discrete.x);
    for (std::size_t f = 0; t <= time() && f < sizes.size(); ++f)
      has_changed |= changes[f] > least_revision * sizes[f];
    x = discrete.x;
  });
  if (has_changed)
    history = std::move(revised);
  discrete.x = history.x();
}

void TransientSolver::allow_for_disturbance(double disturbance) {
  allowances.resize(history.order() + 1);
  for (double &allowance : allowances)
    allowance = std::max(allowance, disturbance);
}

void TransientSolver::solve(Trial &trial, double new_time, double load_time) {
  if (!trial.failure.empty())
    return;
  System &system = *discrete.system;
  system.set_time(load_time, trial.history.formula(new_time));
  system.scratches.added_diffusion.clear();
  Values x = trial.history.extrapolated(new_time);
  if (!trial.history.is_at_start())
    system.constraints.apply(x);

  const bool is_first = trial.history.is_at_start();
  const bool is_split =
      solver.coupling == SolverSettings::Coupling::fractional_step && trial.history.can_split();
  const Attempt attempt = {solver.method,
                           std::max(solver.tolerance, 1e-3 * settings.tolerance.value_or(0)),
                           is_first
                               ? solver.most_iterations
                               : std::min(solver.most_iterations, most_iterations_per_time_step),
                           is_linear,
                           is_first ? 1e4 : 1,
                           false,
                           trial.ranges};
  const Log::Hush hush(log);
  const unsigned linear_before = equations->linear_iterations();
  const Values guess = x;
  Outcome outcome = is_split
                        ? equations->fractional_step(system, trial.history.x(),
                                                     trial.history.predicted_multipliers(new_time),
                                                     split_tolerance(settings), attempt, x)
                        : equations->solve(system, attempt, x);
  effort.nonlinear_iterations += outcome.iterations;
  if (!outcome.failure.empty() && !is_first && !is_split && system.plugins->uses_regularization) {
    outcome = equations->solve(
        system, {attempt.method, attempt.tolerance, solver.most_iterations, false, 1e4}, x = guess);
    effort.nonlinear_iterations += outcome.iterations;
  }
  if (outcome.failure.empty())
    limit(trial, attempt, x);
  effort.linear_iterations += equations->linear_iterations() - linear_before;
  is_linear &= outcome.was_linear;
  trial.failure = outcome.failure;
  if (!trial.failure.empty())
    return;
  const std::vector<double> found = field_ranges(*discrete.discretization, x),
                            sizes = field_maxima(*discrete.discretization, x);
  for (std::size_t f = 0; f < ranges.size(); ++f)
    trial.ranges[f] = std::max({trial.ranges[f], found[f], std::abs(sizes[f] - first_sizes[f])});
  for (std::size_t i = 0; i < x.size(); ++i)
    if (const unsigned f = discrete.discretization->field_of[i];
        sizes[f] < extinct_share * trial.ranges[f])
      x[i] = 0;
  trial.history.add(new_time, std::move(x));
}

void TransientSolver::limit(Trial &trial, const Attempt &attempt, Values &x) {
  Values change = x;
  Limiting limiting = keep_bounds(*discrete.system, *equations, attempt, trial.bounds, x, log);
  effort.nonlinear_iterations += limiting.iterations;
  trial.excess = std::move(limiting.excess);
  trial.unlimited = limiting.iterations > 0 ? change : Values();
  if (limiting.iterations == 0)
    return;
  std::transform(x.begin(), x.end(), change.begin(), change.begin(), std::minus());
  std::vector<double> widths = field_ranges(*discrete.discretization, x);
  for (std::size_t f = 0; f < widths.size(); ++f)
    widths[f] = std::max(widths[f], trial.ranges[f]);
  trial.limited += relative_size(change, widths);
}

/// Over the fields that evolve. What may be round-off does not count. A field that grows from
/// nothing has no range yet, so it is measured against those of its plugin that have the same unit.
double TransientSolver::relative_size(const Values &change,
                                      const std::vector<double> &widths) const {
  const std::vector<double> maxima = field_maxima(*discrete.discretization, change);
  const std::vector<FieldInfo> &fields = discrete.system->plugins->fields;
  double size = 0;
  for (std::size_t f = 0; f < maxima.size(); ++f) {
    double width = widths[f];
    for (std::size_t g = 0; g < fields.size(); ++g)
      if (g != f && fields[g].unit == fields[f].unit &&
          fields[g].origin.path == fields[f].origin.path)
        width = std::max(width, 1e-6 * std::max(widths[g], first_sizes[g]));
    if (const double excess = maxima[f] - 1e-12 * equations->scales()[f];
        fields[f].options.evolves && excess > 0)
      size = std::max(size, excess / std::max(width, excess));
  }
  return size;
}

/// The first step is taken in two halves. Its error is their distance from one whole step.
TransientSolver::Trial TransientSolver::try_step(const Schedule::StepEnd &end) {
  const double new_time = end.time, middle = (time() + new_time) / 2;
  Trial trial = {history, ranges, bounds};
  Values comparison;
  if (history.is_at_start() && settings.tolerance) {
    Trial whole = trial;
    solve(whole, new_time, end.load_time);
    trial.failure = whole.failure;
    comparison = whole.unlimited.empty() ? whole.history.x() : whole.unlimited;
  } else if (settings.tolerance) {
    comparison = history.extrapolated(new_time);
  }
  if (history.is_at_start())
    solve(trial, middle, middle);
  solve(trial, new_time, end.load_time);
  if (!trial.failure.empty() || !settings.tolerance)
    return trial;

  const double factor = history.is_at_start() ? 1
                        : schedule.bends_within(history.oldest_time(), time())
                            ? std::max(history.error_factor(new_time), error_factor_at_kink)
                            : history.error_factor(new_time);
  const Values &result = trial.unlimited.empty() ? trial.history.x() : trial.unlimited;
  for (std::size_t i = 0; i < comparison.size(); ++i)
    comparison[i] =
        discrete.system->constraints.find(i) != nullptr ? 0 : factor * (comparison[i] - result[i]);
  trial.error = relative_size(comparison, trial.ranges);
  return trial;
}

std::string TransientSolver::judge(const Trial &trial, double length) {
  const double exponent = -1.0 / (std::max(history.order(), 1U) + 1);
  const double tolerance = settings.tolerance.value_or(1),
               allowed = tolerance + (history.is_at_start() ? trial.limited : 0) +
                         (allowances.empty() ? 0 : allowances[0]);
  // Keeping the bounds of the earlier states is noise in the error estimate.
  const double aim = tolerance + std::min(trial.limited, tolerated_excess);
  const auto ratio_for = [&](double limit) {
    return 0.85 * std::pow(trial.error / limit, exponent);
  };
  const double ratio =
      trial.failure.empty() ? std::max(ratio_for(aim), std::min(ratio_for(allowed), 1.0)) : 0.25;
  wanted_step = std::min(settings.largest_step, length * std::clamp(ratio, 0.1, greatest_growth));
  return trial.failure.empty() && trial.error > allowed ? "Its error is too large." : trial.failure;
}

void TransientSolver::accept(Trial &trial, double length) {
  history = std::move(trial.history);
  if (settings.theta && discrete.system->scratches.have_read_past() && history.make_multistep())
    log.line("Note: What this case stores is not linear in its fields. To conserve that, the steps "
             "are those of BDF2.");
  if (const Values change = convect_states(*discrete.system, length, history.x());
      !change.empty()) {
    history.shift(change);
    discrete.system->shift_past(change);
  }
  ranges = trial.ranges;
  bounds = trial.bounds;
  discrete.x = history.x();
  discrete.scales = equations->scales();
  if (!allowances.empty())
    allowances.erase(allowances.begin());
  if (trial.limited > 0)
    allow_for_disturbance(trial.limited);
}

void TransientSolver::watch_bounds(const Trial &trial, double length) {
  const auto is_out = [](const Excess &excess) { return excess.share > tolerated_excess; };
  if (std::any_of(trial.excess.begin(), trial.excess.end(), is_out))
    time_out_of_bounds += length;
  const bool has_lasted =
      time_out_of_bounds > tolerated_time_out_of_bounds * (settings.end - settings.start);
  for (const Excess &excess : trial.excess)
    if (is_out(excess) && (has_lasted || is_finished()))
      log.warn((has_lasted ? "bounds/" : last_state_topic) +
                   discrete.system->plugins->fields[excess.field].name,
               formatted("At t = %g, ", time()) + excess.text(*discrete.system));
}

bool TransientSolver::has_settled() {
  if (!settings.steady_tolerance || time() < next_load)
    return false;
  Values drift = history.rate();
  for (double &value : drift)
    value *= time() - settings.start;
  if (relative_size(drift, ranges) > *settings.steady_tolerance)
    return false;
  const std::optional<double> change =
      next_change_of_loads(*discrete.system, discrete.x, schedule, *settings.steady_tolerance);
  next_load = change.value_or(next_load);
  return !change;
}

TransientSolver::Step TransientSolver::advance() {
  const bool follows_jump = schedule.jumps_at(time());
  if (follows_jump)
    history.restart();
  for (;;) {
    const Schedule::StepEnd end = schedule.next_end(time(), wanted_step, log);
    const double length = end.time - time();
    Trial trial = try_step(end);
    if (const std::string why = judge(trial, length); !why.empty()) {
      for (std::size_t f = 0; f < ranges.size(); ++f)
        ranges[f] = std::max(ranges[f], foreseen_share * trial.ranges[f]);
      log.record(formatted("A step of %g from t = %g is rolled back. ", length, time()) + why);
      if (wanted_step >=
          std::max(1e-13 * std::abs(time()), 1e-15 * (settings.end - settings.start)))
        continue;
      equations->require_balance(*discrete.system, discrete.x);
      throw RunError(formatted("No step from t = %.12g is accepted, down to %g. ", time(), length) +
                     why);
    }

    const auto frame = [&](double t) {
      return std::floor((t - settings.start) / settings.frame_interval.value_or(HUGE_VAL) + 1e-9);
    };
    const bool is_new_frame = frame(end.time) > frame(time());
    accept(trial, length);
    is_steady = has_settled();
    equations->vouch_for(*discrete.system, discrete.x, is_finished());
    watch_bounds(trial, length);
    const Step step = {std::exchange(effort, {}), is_new_frame || end.is_stop || is_steady,
                       follows_jump};
    report(length, step, trial);
    return step;
  }
}

/// The file gets every step, and the terminal those with output.
void TransientSolver::report(double length, const Step &step, const Trial &trial) {
  std::string line =
      formatted("step %6u  t = %-12g dt = %-11.4g %3.0f%%  iterations %u", ++n_steps, time(),
                length, 100 * (time() - settings.start) / (settings.end - settings.start),
                step.effort.nonlinear_iterations);
  if (settings.tolerance)
    line += formatted("  error %.1e", trial.error);
  if (is_steady)
    line += "\nThe state is steady.";
  if (step.wants_fields || log.seconds() > last_report + 5) {
    log.line(line);
    last_report = log.seconds();
  } else {
    log.record(line);
  }
}

} // namespace convecta::internal
