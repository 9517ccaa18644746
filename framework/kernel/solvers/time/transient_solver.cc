#include "solvers/time/transient_solver.h"

#include "assembly/convection.h"
#include "assembly/internal_states.h"
#include "assembly/rates.h"
#include "solvers/nonlinear/preparation.h"
#include "solvers/time/future_loads.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// A prepared field that is found anew within this share of its size is defined as it was.
constexpr double least_revision = 1e-7;

/// A step that needs more iterations is better shortened.
constexpr unsigned most_iterations_per_time_step = 30;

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
                                 const Schedule &schedule, const SolverSettings &solver,
                                 const FieldSet &algebraic, Log &log)
    : discrete(discrete), settings(settings), schedule(schedule), solver(solver), log(log),
      history(solver.substeps > 1 ? 1 : settings.theta, settings.start, discrete.x),
      control(discrete, settings, algebraic) {
  if (solver.coupling == SolverSettings::Coupling::fractional_step &&
      settings.theta.value_or(1) != 1)
    throw InputError(solver.coupling_origin,
                     refusal("pressure correction", "trapezoid or theta scheme"));
  System &system = *discrete.system;
  system.set_time(settings.start, history.formula(settings.start + settings.step));
  equations.emplace(system, discrete.x, solver, log);
  if (solver.substeps > 1)
    require_no_history_in_first_group();
  system.set_ranges(control.ranges, true);
  bounds.start_from(system, discrete.x);
  last_report = log.seconds();
}

SavedState TransientSolver::save() const {
  const Log::Stopwatch stopwatch(log, "transfer");
  SavedState state = history.save(discrete);
  control.save(state.archive);
  state.archive.set("transient/steps", n_steps);
  state.archive.set("transient/is steady", is_steady ? 1 : 0);
  state.archive.set("transient/is linear", is_linear ? 1 : 0);
  bounds.save(*discrete.system->plugins, state.archive);
  state.archive.set("transient/time out of bounds", time_out_of_bounds);
  for (const auto &[name, amount] : discrete.system->carried_out)
    state.archive.set("carried out/" + name, amount);
  return state;
}

bool TransientSolver::restore(const SavedState &saved) {
  const Log::Stopwatch stopwatch(log, "transfer");
  const Archive &archive = saved.archive;
  control.restore(archive);
  n_steps = static_cast<unsigned>(archive.number("transient/steps"));
  is_steady = archive.number("transient/is steady") != 0 && settings.steady_tolerance;
  is_linear = archive.number("transient/is linear") != 0;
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

void TransientSolver::rebase(unsigned field, const Values &x) {
  Values change = difference(x, history.x());
  for (std::size_t i = 0; i < change.size(); ++i)
    change[i] = discrete.discretization->field_of[i] == field ? change[i] : 0;
  history.shift(change);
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
    const std::vector<double> changes =
                                  field_maxima(*discrete.discretization, difference(x, discrete.x)),
                              sizes = field_maxima(*discrete.discretization, discrete.x);
    for (std::size_t f = 0; t <= time() && f < sizes.size(); ++f)
      has_changed |= changes[f] > least_revision * sizes[f];
    x = discrete.x;
  });
  if (has_changed)
    history = std::move(revised);
  discrete.x = history.x();
}

Values TransientSolver::first_guess(const TimeHistory &past, double new_time) const {
  Values x = past.extrapolated(new_time);
  for (std::size_t i = 0; !is_erratic.empty() && i < x.size(); ++i)
    x[i] = is_erratic[discrete.discretization->field_of[i]] != 0 ? past.x()[i] : x[i];
  return x;
}

void TransientSolver::judge_extrapolation(const TimeHistory &past, double new_time,
                                          const Values &x) {
  const auto distances_to = [&](Values guess) {
    return field_maxima(*discrete.discretization, difference(std::move(guess), x));
  };
  const std::vector<double> misses = distances_to(past.extrapolated(new_time)),
                            changes = distances_to(past.x());
  is_erratic.resize(misses.size());
  for (std::size_t f = 0; f < misses.size(); ++f)
    is_erratic[f] = misses[f] > changes[f] ? 1 : 0;
}

void TransientSolver::solve(Trial &trial, double new_time, double load_time) {
  if (!trial.failure.empty())
    return;
  System &system = *discrete.system;
  system.set_time(load_time, trial.history.formula(new_time));
  system.scratches.added_diffusion.clear();
  const bool is_first = trial.history.is_at_start();
  const bool is_split =
      solver.coupling == SolverSettings::Coupling::fractional_step && trial.history.can_split();
  Values x = is_split ? trial.history.extrapolated(new_time) : first_guess(trial.history, new_time);
  copy_internal_states(system, trial.history.x(), x);
  if (!is_first)
    system.constraints.apply(x);
  Attempt attempt = {solver.method,
                     std::max(solver.tolerance, 1e-3 * settings.tolerance.value_or(0)),
                     is_first ? solver.most_iterations
                              : std::min(solver.most_iterations, most_iterations_per_time_step),
                     is_linear,
                     is_first ? widest_regularization : 1,
                     false,
                     trial.ranges};
  attempt.greatest_chatter = std::min(attempt.greatest_chatter, settings.tolerance.value_or(1));
  const Log::Hush hush(log);
  const unsigned linear_before = equations->linear_iterations();
  const Override relief(system.relief, system.relief);
  const Override substepping(equations->has_solved_first_group, solver.substeps > 1);
  if (solver.substeps > 1)
    trial.failure = lead_with_first_group(trial.history, new_time, load_time, attempt, x).failure;
  if (!trial.failure.empty())
    return;
  const Values guess = x;
  Outcome outcome = is_split
                        ? equations->fractional_step(system, trial.history.x(),
                                                     trial.history.predicted_multipliers(new_time),
                                                     split_tolerance(settings), attempt, x)
                        : equations->solve(system, attempt, x);
  effort.nonlinear_iterations += outcome.iterations;
  if (!outcome.failure.empty() && !is_first && !is_split && system.plugins->uses_regularization &&
      !control.has_failed_near(new_time - trial.history.time())) {
    outcome = equations->solve(
        system,
        {attempt.method, attempt.tolerance, solver.most_iterations, false, widest_regularization},
        x = guess);
    effort.nonlinear_iterations += outcome.iterations;
  }
  // A material that unloads is far stiffer than it was along the last steps.
  if (!outcome.failure.empty() && attempt.method == SolverSettings::Method::automatic &&
      std::any_of(system.plugins->fields.begin(), system.plugins->fields.end(),
                  std::mem_fn(&FieldInfo::is_internal))) {
    Attempt cautious = attempt;
    cautious.starts_with_picard = true;
    const Outcome second =
        equations->solve(system, cautious, x = solver.substeps > 1 ? guess : trial.history.x());
    effort.nonlinear_iterations += second.iterations;
    outcome = second.failure.empty() ? second : outcome;
  }
  if (outcome.failure.empty())
    limit(trial, attempt, x);
  effort.linear_iterations += equations->linear_iterations() - linear_before;
  is_linear &= outcome.was_linear;
  trial.failure = outcome.failure;
  if (!trial.failure.empty())
    return;
  advance_internal_states(system, x);
  control.widen(trial.ranges, x);
  const std::vector<double> sizes = field_maxima(*discrete.discretization, x);
  for (std::size_t i = 0; i < x.size(); ++i)
    if (const unsigned f = discrete.discretization->field_of[i];
        sizes[f] < extinct_share * trial.ranges[f])
      x[i] = 0;
  judge_extrapolation(trial.history, new_time, x);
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
  change = difference(x, change);
  std::vector<double> widths = field_ranges(*discrete.discretization, x);
  for (std::size_t f = 0; f < widths.size(); ++f)
    widths[f] = std::max(widths[f], trial.ranges[f]);
  trial.limited += relative_size(change, widths);
}

/// The error is that factor times the distance of the result from the comparison.
void TransientSolver::estimate_error(Trial &trial, Values comparison, double factor) const {
  const auto is_given = [&](std::size_t i) {
    return discrete.system->constraints.find(i) != nullptr ||
           (solver.substeps > 1 &&
            equations->first_group()[discrete.discretization->field_of[i]] != 0);
  };
  for (std::size_t i = 0; i < comparison.size(); ++i)
    comparison[i] = is_given(i) ? 0 : comparison[i] - trial.result()[i];
  trial.surprise = relative_size(comparison, trial.ranges, StepControl::Fields::with_rates);
  for (double &distance : comparison)
    distance *= factor;
  trial.error = relative_size(comparison, trial.ranges, StepControl::Fields::with_rates);
  trial.algebraic_error = relative_size(comparison, trial.ranges, StepControl::Fields::algebraic);
}

TransientSolver::Trial TransientSolver::try_step(const Schedule::StepEnd &end) {
  Trial trial = {{control.ranges}, history, bounds};
  solve(trial, end.time, end.load_time);
  if (trial.failure.empty() && settings.tolerance)
    estimate_error(
        trial, history.extrapolated(end.time),
        std::max(history.error_factor(end.time),
                 schedule.bends_within(history.oldest_time(), time()) ? error_factor_at_kink : 0));
  return trial;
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
  bounds = trial.bounds;
  discrete.x = history.x();
  discrete.scales = equations->scales();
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
  if (relative_size(drift, control.ranges) > *settings.steady_tolerance)
    return false;
  const std::optional<double> change =
      next_change_of_loads(*discrete.system, discrete.x, schedule, *settings.steady_tolerance);
  next_load = change.value_or(next_load);
  return !change;
}

/// The factor on a rate may be zero at first. Looking costs some residuals, so it is done after
/// each jump, and else now and then.
bool TransientSolver::has_found_new_rates(const Trial &trial) {
  constexpr unsigned steps_between_looks = 8;
  return trial.failure.empty() && trial.algebraic_error > settings.tolerance.value_or(HUGE_VAL) &&
         (history.is_at_start() || n_steps % steps_between_looks == 0) &&
         control.narrow_algebraic_fields(algebraic_fields(*discrete.system, trial.result()));
}

TransientSolver::Step TransientSolver::advance(const Watcher &watcher) {
  if (schedule.jumps_at(time()))
    history.restart();
  for (;;) {
    const bool crosses_jump = control.is_at_jump();
    if (crosses_jump)
      history.restart();
    const Schedule::StepEnd end =
        schedule.next_end(time(), control.wanted_step, solver.substeps, log);
    const double length = end.time - time();
    Trial trial = history.is_at_start() ? try_first_step(end, watcher) : try_step(end);
    if (has_found_new_rates(trial))
      continue;
    if (const std::optional<unsigned> f = control.collapsing_field(trial, history, length))
      throw DeadEnd(formatted("At t = %.12g a body gives way: ", time()) +
                    in_quotes(discrete.system->plugins->fields[*f].name) +
                    formatted(" more than doubles within a step of %g.", length));
    if (const std::string why = control.judge(trial, history, length); !why.empty()) {
      log.record(formatted("A step of %g from t = %g is rolled back. ", length, time()) + why);
      if (control.wanted_step >=
          std::max(1e-13 * std::abs(time()), 1e-15 * (settings.end - settings.start)))
        continue;
      equations->require_balance(*discrete.system, discrete.x);
      throw DeadEnd(formatted("No step from t = %.12g is accepted, down to %g. ", time(), length) +
                    why);
    }

    const auto frame = [&](double t) {
      return std::floor((t - settings.start) / settings.frame_interval.value_or(HUGE_VAL) + 1e-9);
    };
    const bool is_new_frame = frame(end.time) > frame(time());
    accept(trial, length);
    is_steady = has_settled();
    if (crosses_jump)
      history.restart();
    equations->vouch_for(*discrete.system, discrete.x, is_finished());
    watch_bounds(trial, length);
    const Step step = {std::exchange(effort, {}), is_new_frame || end.is_stop || is_steady};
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
