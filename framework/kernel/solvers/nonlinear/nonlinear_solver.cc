// Progress is measured by the correction that the factors or the preconditioner give for a residual
// (Deuflhard's natural monotonicity test), field by field and relative to each field's range.
// Unlike a norm of the residual, that does not depend on units or on how the equations are scaled.
#include "solvers/nonlinear/nonlinear_solver.h"

#include "assembly/diagnosis.h"
#include "solvers/nonlinear/chatter.h"
#include "solvers/nonlinear/quasi_newton.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

constexpr double shortest_step = 1.0 / 64;

// An update is the largest change of a field in one step, over that field's range.

/// After a larger update, the old factors are too far off to be worth a try.
constexpr double update_that_outdates_factors = 0.2;

/// After a smaller one the solution is near, so Newton's method takes over from Picard's, and the
/// regularization is tightened.
constexpr double update_near_solution = 0.05, tightening = 10;

/// The residual at which a tiny update that no longer shrinks counts as converged. The round-off of
/// a moving mesh's normals and areas is that of its size, which no field's scale shows.
constexpr double residual_noise = 1e-13, residual_noise_of_moving_mesh = 1e-9;

/// However small its correction, no state is a solution while its residual is this many times the
/// tolerance, and above the noise.
constexpr double greatest_residual = 100;

/// A field that has grown by the second factor must have reduced its residual by the first.
constexpr double least_reduction = 1e-2, runaway_growth = 1e10, runaway_growth_of_a_body = 1e6;

constexpr unsigned steps_of_a_cycle = 4;

/// A step as short as this calls up the predictions that are in reserve.
constexpr double step_of_a_struggle = 1.0 / 16;

/// Each stall is answered with that many Picard steps more than the last.
constexpr unsigned most_stalls = 3, picard_steps_per_stall = 5;

class Iteration {
public:
  Iteration(System &system, LinearSolver &linear, const Attempt &attempt, Values &x, Log &log)
      : system(system), discretization(system.discretization), linear(linear), attempt(attempt),
        x(x), log(log),
        is_picard(attempt.method == SolverSettings::Method::picard || attempt.starts_with_picard),
        picard_steps_left(attempt.starts_with_picard ? 1 : 0) {}

  Outcome run() {
    regularization_factor = system.plugins->uses_regularization
                                ? std::max(attempt.regularization_factor, narrowest)
                                : 1;
    const bool has_shifted = fix_constants();
    bool is_linearized =
        attempt.starts_as_examined && !has_shifted && !is_picard && regularization_factor == 1;
    bool is_lifting = ranks::any(
        !std::equal(x.begin(), x.begin() + discretization.layout().n_owned, moved(x, 0).begin()));
    while (true) {
      system.set_regularization_factor(regularization_factor);
      system.scratches.set(&PointData::calls_reserves, linear.reserves.are_called());
      if (std::exchange(is_linearized, false)) {
        linear.keep_linearization(system, x);
      } else if (!linear.linearize(system, x,
                                   is_picard ? System::Method::picard : System::Method::newton)) {
        faulty_state = x;
        return failed("The equations are not finite.");
      }
      residual = linear.relative_residual();
      if (const std::string runaway = find_runaway(); !runaway.empty())
        return failed(runaway);
      if (!is_lifting && is_round_off(residual)) {
        if (std::exchange(regularization_factor, narrowest) > narrowest)
          continue;
        // The boundary values have followed the mesh, and the residual has taken them in.
        if (system.plugins->mesh_motion())
          x = moved(x, 0);
        outcome.was_linear = outcome.iterations == 1;
        log.line(formatted("       residual %8.2e", residual));
        return outcome;
      }
      if (outcome.iterations == attempt.most_iterations)
        return failed(formatted("It did not converge in %u iterations.", outcome.iterations));
      ++outcome.iterations;
      if (const std::string failure = take_step(is_lifting); !failure.empty())
        return failed(failure);
      if (has_converged || (attempt.is_one_step && !is_retry))
        return outcome;
      is_lifting = false;
    }
  }

private:
  Outcome failed(const std::string &why) {
    outcome.failure = faulty_state ? trimmed(why + " " + find_fault(system, *faulty_state)) : why;
    if (const std::string hold =
            find_lost_hold(system, linear.active, stepped_from.empty() ? x : stepped_from);
        !hold.empty())
      outcome.failure = hold;
    if (ranks::any(!last_change.empty()))
      outcome.culprit = field_and_place(system, last_change);
    return outcome;
  }

  /// Beside a field that is huge, any residual looks like round-off. The direct solver has its own
  /// test, but not for a body that comes free later.
  std::string find_runaway() {
    const std::vector<double> residuals = linear.residual_maxima();
    if (first_residuals.empty()) {
      first_residuals = residuals;
      first_scales = linear.scales.fields;
    }
    for (std::size_t f = 0; f < residuals.size(); ++f)
      if (const bool is_body = discretization.spaces[f].options.moves == Moves::body;
          (is_body || !linear.is_direct) && residual <= residual_noise && first_residuals[f] > 0 &&
          residuals[f] > least_reduction * first_residuals[f] &&
          linear.scales.fields[f] > (is_body ? std::max(runaway_growth_of_a_body * first_scales[f],
                                                        discretization.mesh.diameter)
                                             : runaway_growth * first_scales[f]))
        return "The field " + in_quotes(system.plugins->fields[f].name) +
               " has grown without bound, so " +
               (is_body ? "a body has come free or gives way." : "the Jacobian is singular.");
    return "";
  }

  /// Returns whether that has changed the state by more than round-off.
  bool fix_constants() {
    Values shift = x;
    linear.fix_constants(system, x);
    std::transform(shift.begin(), shift.end(), x.begin(), shift.begin(), std::minus());
    const std::vector<double> shifts = field_maxima(discretization, shift);
    for (std::size_t f = 0; f < shifts.size(); ++f)
      if (shifts[f] > round_off_of_change * linear.scales.fields[f])
        return true;
    return false;
  }

  Values moved(const Values &change, double length) const {
    Values result = x;
    for (std::size_t i = 0; i < x.size(); ++i)
      result[i] += length * change[i];
    system.constraints.apply(result);
    return result;
  }

  bool is_round_off(double relative_residual) const {
    return relative_residual <= round_off_of_residual && !linear.scales.is_inflated;
  }

  Values residual_at(const Values &state, Predictions *replayed) const {
    const Log::Stopwatch stopwatch(log, "residual");
    Values result = system.residual(state, replayed);
    system.relieve(result);
    return result;
  }

  Predictions predictions_for(Values step, double length) const {
    const Log::Stopwatch stopwatch(log, "predictions");
    for (double &value : step)
      value *= length;
    Predictions predictions = linear.predictions;
    system.predict(x, step, predictions);
    return predictions;
  }

  /// No line search watches what plugins predict, so that may go round in a cycle. A half step
  /// breaks it.
  bool goes_round() const {
    return steps_without_gain > 0 && steps_without_gain % steps_of_a_cycle == 0 &&
           update > tiny_update;
  }

  /// The longest of 1, 1/2, ... that shrinks the correction, or that is finite if it need not; 0 if
  /// none is. What plugins predict converges by their own means, so progress in the rest suffices.
  double search_line(const Step &step, bool must_shrink, bool predicts, Values &correction) {
    const Values &change = *step.change;
    const double before = must_shrink ? measure.norm(step.first_correction) : HUGE_VAL;
    for (double length = predicts && goes_round() ? 0.5 : 1; length >= shortest_step; length /= 2) {
      const Values trial = moved(change, length);
      const double limit = (1 - length / 4) * before;
      const Values trial_residual = residual_at(trial, nullptr);
      next_residual = linear.relative_size(trial_residual, measure.ranges);
      correction = linear.correction(system, trial_residual);
      const double after = measure.norm(correction);
      if (!std::isfinite(after)) {
        faulty_state = trial;
        continue;
      }
      Predictions next = predicts ? predictions_for(change, length) : Predictions();
      // Near a bifurcation, the correction for a residual of round-off may be large.
      if (after > limit && !is_round_off(linear.relative_size(trial_residual)) &&
          !(predicts &&
            measure.norm(linear.correction(system, residual_at(trial, &next))) <= limit))
        continue;
      if (predicts)
        linear.predictions = std::move(next);
      return length;
    }
    return 0;
  }

  /// Some terms follow the mesh one iteration behind; see System::follow_mesh.
  bool mesh_has_settled(const Values &change) const {
    const std::optional<unsigned> f = system.plugins->mesh_motion();
    return !f || field_maxima(discretization, change)[*f] <=
                     attempt.tolerance * measure.ranges[*f] +
                         round_off_of_change * discretization.mesh.diameter;
  }

  /// Returns why it could not.
  std::string take_step(bool is_lifting) {
    stepped_from = x;
    measure.ranges.clear();
    measure.include(moved(x, 0));
    if (update > update_that_outdates_factors && linear.holds_matrix())
      linear.discard();
    const Step step = linear.step(system, x,
                                  {measure.ranges, attempt.tolerance, is_retry,
                                   attempt.may_be_linear && outcome.iterations == 1});
    const std::optional<Values> &change = step.change;
    if (!change || !std::isfinite(measure.largest(*change)))
      return step.complaint.empty() ? "The Jacobian is singular." : step.complaint;
    measure.include(moved(*change, 1));
    const double last_update = update;
    update = measure.largest(*change, round_off_of_change);
    last_change = measure.over_ranges(*change);
    steps_without_gain = update < least_update ? 0 : steps_without_gain + 1;
    least_update = std::min(least_update, update);

    // The step to new boundary values has nothing to be compared with.
    Values correction;
    is_small = (attempt.past_ranges.empty() ? update : measure.largest_in_time(*change)) <=
               attempt.greatest_chatter;
    meets_jump &= is_small;
    const double length =
        search_line(step, !is_lifting && !is_picard && update > tiny_update && !meets_jump,
                    linear.uses_predictions() && !is_lifting, correction);
    log.line(formatted("  %3u  residual %8.2e  update %8.2e  %s %-8g  %s", outcome.iterations,
                       residual, update, is_picard ? "Picard" : "Newton", length,
                       step.method.c_str()));
    log.iterations.push_back({residual, update});
    if (length <= step_of_a_struggle || goes_round())
      call_reserves();
    meets_jump |= length <= 0.25 && is_small && !faulty_state && !linear.uses_predictions() &&
                  !system.plugins->uses_regularization;
    is_retry = length == 0;
    if (is_retry)
      return meets_jump ? "" : recover(step);
    x = moved(*change, length);

    has_converged = length == 1 && is_last_step(step, correction, last_update);
    if (has_converged && linear.is_direct)
      x = moved(correction, 1);
    has_converged = has_converged || chatters(length);
    adapt_method(length);
    if (linear.update() != SolverSettings::Update::newton && !has_converged && length == 1 &&
        !is_lifting && !is_picard && !attempt.is_one_step)
      keep_jacobian(system, linear, measure, attempt.tolerance, *change, x, log);
    return "";
  }

  /// The corrections still to come shrink at least as a geometric series. A preconditioner is taken
  /// to fall as short of the next one as it did of this.
  bool is_accurate(const Step &step, const Values &next_correction) const {
    const double shortfall =
        std::max(1.0, measure.largest(*step.change) / measure.largest(step.first_correction));
    const double next = shortfall * measure.largest(next_correction, round_off_of_change);
    const bool converges_quadratically = update <= 10 * std::sqrt(attempt.tolerance);
    return converges_quadratically && next * update <= attempt.tolerance * (update - next);
  }

  bool is_last_step(const Step &step, const Values &next_correction, double last_update) const {
    if (linear.scales.is_inflated || regularization_factor != narrowest)
      return false;
    const double noise =
        system.plugins->mesh_motion() ? residual_noise_of_moving_mesh : residual_noise;
    if (next_residual > std::max(greatest_residual * attempt.tolerance, noise))
      return false;
    const bool has_stagnated =
        update <= tiny_update && update > last_update / 2 && residual < noise;
    if (has_stagnated)
      return !is_picard || is_accurate(step, next_correction);
    return mesh_has_settled(*step.change) && is_accurate(step, next_correction);
  }

  void call_reserves() {
    if (!linear.reserves.are_called() && !linear.uses_predictions())
      linear.predictions.clear();
    linear.reserves.call();
  }

  bool chatters(double step_length) {
    if (step_length < 1 || is_picard || !is_small || regularization_factor != narrowest ||
        linear.scales.is_inflated) {
      chatter = {};
      return false;
    }
    if (!chatter.goes_nowhere(x, update,
                              [&](const Values &change) { return measure.largest(change); }))
      return false;
    log.note(
        "The equations jump at their solution, as with an \"if\" on a field, or are noisy. Such a "
        "solve ends within 0.1 % of each field's range, and not at the Solver/Tolerance.");
    return true;
  }

  void adapt_method(double step_length) {
    const bool is_near = update < update_near_solution;
    if (is_near && step_length == 1 && regularization_factor > narrowest) {
      regularization_factor = std::max(narrowest, regularization_factor / tightening);
      least_update = HUGE_VAL;
    }
    if (!is_picard || attempt.method != SolverSettings::Method::automatic)
      return;
    picard_steps_left -= is_near ? 0 : 1;
    is_picard = !is_near && picard_steps_left > 0;
  }

  std::string recover(const Step &step) {
    linear.discard();
    if (step.may_improve)
      return "";
    if (is_picard || attempt.method != SolverSettings::Method::automatic || ++stalls > most_stalls)
      return "No step along the search direction makes progress.";
    is_picard = true;
    picard_steps_left = picard_steps_per_stall * stalls;
    return "";
  }

  System &system;
  const Discretization &discretization;
  LinearSolver &linear;
  const Attempt &attempt;
  Values &x;
  Log &log;
  const double narrowest = attempt.last_regularization_factor;

  Outcome outcome;
  Values stepped_from; ///< The last state at which a step was sought.
  Values last_change;  ///< Over the ranges.
  std::optional<Values>
      faulty_state; ///< The last one tried at which the equations were not finite.
  ChangeMeasure measure = {discretization, attempt, linear.scales};
  std::vector<double> first_residuals, first_scales;
  double residual = 0, next_residual = 0, update = 0, regularization_factor = 1;
  bool is_picard;
  unsigned picard_steps_left;
  bool has_converged = false, is_retry = false;
  bool is_small = false;   ///< The last step, so that it may be chatter.
  bool meets_jump = false; ///< A small step was cut short, so the next ones are taken in full.
  Chatter chatter;
  double least_update = HUGE_VAL;
  unsigned steps_without_gain = 0, stalls = 0;
};

} // namespace

Outcome solve_nonlinear(System &system, LinearSolver &linear, const Attempt &attempt, Values &x,
                        Log &log) {
  Outcome outcome = Iteration(system, linear, attempt, x, log).run();
  system.set_regularization_factor(1);
  linear.reserves.end_solve();
  system.set_ranges(field_ranges(system.discretization, x), true);
  return outcome;
}

} // namespace convecta::internal
