// Progress is measured by the correction that the factors or the preconditioner give for a residual
// (Deuflhard's natural monotonicity test), field by field and relative to each field's range.
// Unlike a norm of the residual, that does not depend on units or on how the equations are scaled.
#include "solvers/nonlinear/nonlinear_solver.h"

#include "assembly/diagnosis.h"
#include "solvers/nonlinear/chatter.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// A residual below this share of the scale of its row is round-off, and so is a change below the
/// other share of the scale of its field.
constexpr double round_off = 2e-15, round_off_of_change = 10 * round_off;

constexpr double shortest_step = 1.0 / 64;

// An update is the largest change of a field in one step, over that field's range.

/// After a larger update, the old factors are too far off to be worth a try.
constexpr double update_that_outdates_factors = 0.2;

/// After a smaller one the solution is near, so Newton's method takes over from Picard's, and the
/// regularization is tightened.
constexpr double update_near_solution = 0.05, tightening = 10;

/// Round-off may hide the progress of a smaller one.
constexpr double tiny_update = 1e-6;

/// The residual at which a tiny update that no longer shrinks counts as converged. The round-off of
/// a moving mesh's normals and areas is that of its size, which no field's scale shows.
constexpr double residual_noise = 1e-13, residual_noise_of_moving_mesh = 1e-9;

/// However small its correction, no state is a solution while its residual is this many times the
/// tolerance, and above the noise.
constexpr double greatest_residual = 100;

/// A field that has grown by the second factor must have reduced its residual by the first.
constexpr double least_reduction = 1e-2, runaway_growth = 1e10;

constexpr unsigned steps_of_a_cycle = 4;

/// A step as short as this calls up the predictions that are in reserve.
constexpr double step_of_a_struggle = 1.0 / 16;

/// Each stall is answered with that many Picard steps more than the last.
constexpr unsigned most_stalls = 3, picard_steps_per_stall = 5;

class Iteration {
public:
  Iteration(System &system, LinearSolver &linear, const Attempt &attempt, Values &x, Log &log)
      : system(system), discretization(system.discretization), linear(linear), attempt(attempt),
        x(x), log(log), is_picard(attempt.method == SolverSettings::Method::picard) {}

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
      if (const std::string field = runaway_field(); !field.empty())
        return failed("The field " + in_quotes(field) +
                      " has grown without bound, so the Jacobian is singular.");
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
    if (ranks::any(!last_change.empty()))
      outcome.culprit = field_and_place(system, last_change);
    return outcome;
  }

  /// Beside a field that is huge, any residual looks like round-off. The direct solver has its own
  /// test.
  std::string runaway_field() {
    if (linear.is_direct)
      return "";
    const std::vector<double> residuals = linear.residual_maxima();
    if (first_residuals.empty()) {
      first_residuals = residuals;
      first_scales = linear.scales.fields;
    }
    for (std::size_t f = 0; f < residuals.size(); ++f)
      if (residual <= residual_noise && first_residuals[f] > 0 &&
          residuals[f] > least_reduction * first_residuals[f] &&
          linear.scales.fields[f] > runaway_growth * first_scales[f])
        return system.plugins->fields[f].name;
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

  /// Widens the ranges to those of a state.
  void measure_by(const Values &state) {
    const std::vector<double> found = field_ranges(discretization, state);
    ranges.resize(found.size());
    for (std::size_t f = 0; f < found.size(); ++f)
      ranges[f] = std::max(ranges[f], attempt.measure(f, found[f], linear.scales.fields[f]));
  }

  double largest(const Values &change, double allowance = 0) const {
    const std::vector<double> maxima = field_maxima(discretization, change);
    double result = 0;
    for (std::size_t f = 0; f < maxima.size(); ++f)
      result = std::max(result, (maxima[f] - allowance * linear.scales.fields[f]) / ranges[f]);
    return result;
  }

  /// As `largest`, but over the widest ranges so far in time. A field that is uniform has no other.
  double largest_in_time(const Values &change) const {
    const std::vector<double> maxima = field_maxima(discretization, change);
    double result = 0;
    for (std::size_t f = 0; f < maxima.size(); ++f)
      result =
          std::max(result, (maxima[f] - round_off_of_change * linear.scales.fields[f]) /
                               std::max(ranges[f],
                                        attempt.past_ranges.empty() ? 0 : attempt.past_ranges[f]));
    return result;
  }

  /// A multiplier may vanish in the solution and not on the way, so its range says too little.
  double norm(const Values &change) const {
    std::vector<double> sizes = ranges;
    for (std::size_t f = 0; f < sizes.size(); ++f)
      if (discretization.spaces[f].options.is_multiplier)
        sizes[f] = std::max(sizes[f], 0.1 * linear.scales.fields[f]);
    double sum = 0;
    for (std::size_t i = 0; i < discretization.layout().n_owned; ++i)
      sum += std::pow(change[i] / sizes[discretization.field_of[i]], 2);
    return std::sqrt(ranks::sum(sum));
  }

  bool is_round_off(double relative_residual) const {
    return relative_residual <= round_off && !linear.scales.is_inflated;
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
    const double before = must_shrink ? norm(step.first_correction) : HUGE_VAL;
    for (double length = predicts && goes_round() ? 0.5 : 1; length >= shortest_step; length /= 2) {
      const Values trial = moved(change, length);
      const double limit = (1 - length / 4) * before;
      const Values trial_residual = residual_at(trial, nullptr);
      next_residual = linear.relative_size(trial_residual, ranges);
      correction = linear.correction(system, trial_residual);
      const double after = norm(correction);
      if (!std::isfinite(after)) {
        faulty_state = trial;
        continue;
      }
      Predictions next = predicts ? predictions_for(change, length) : Predictions();
      // Near a bifurcation, the correction for a residual of round-off may be large.
      if (after > limit && !is_round_off(linear.relative_size(trial_residual)) &&
          !(predicts && norm(linear.correction(system, residual_at(trial, &next))) <= limit))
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
    return !f ||
           field_maxima(discretization, change)[*f] <=
               attempt.tolerance * ranges[*f] + round_off_of_change * discretization.mesh.diameter;
  }

  /// A multiplier only answers to the other fields, so it is no culprit.
  void remember(const Values &change) {
    last_change = change;
    for (std::size_t i = 0; i < change.size(); ++i) {
      const unsigned f = discretization.field_of[i];
      last_change[i] /= discretization.spaces[f].options.is_multiplier
                            ? HUGE_VAL
                            : std::max(ranges[f], tiny_update * linear.scales.fields[f]);
    }
  }

  /// Returns why it could not.
  std::string take_step(bool is_lifting) {
    ranges.clear();
    measure_by(moved(x, 0));
    if (update > update_that_outdates_factors && linear.holds_matrix())
      linear.discard();
    const Step step = linear.step(
        system, x,
        {ranges, attempt.tolerance, is_retry, attempt.may_be_linear && outcome.iterations == 1});
    const std::optional<Values> &change = step.change;
    if (!change || !std::isfinite(largest(*change)))
      return step.complaint.empty() ? "The Jacobian is singular." : step.complaint;
    measure_by(moved(*change, 1));
    const double last_update = update;
    update = largest(*change, round_off_of_change);
    remember(*change);
    steps_without_gain = update < least_update ? 0 : steps_without_gain + 1;
    least_update = std::min(least_update, update);

    // The step to new boundary values has nothing to be compared with.
    Values correction;
    is_small = (attempt.past_ranges.empty() ? update : largest_in_time(*change)) <=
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
    return "";
  }

  /// The corrections still to come shrink at least as a geometric series. A preconditioner is taken
  /// to fall as short of the next one as it did of this.
  bool is_accurate(const Step &step, const Values &next_correction) const {
    const double shortfall = std::max(1.0, largest(*step.change) / largest(step.first_correction));
    const double next = shortfall * largest(next_correction, round_off_of_change);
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
    if (!chatter.goes_nowhere(x, update, [&](const Values &change) { return largest(change); }))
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
  Values last_change; ///< Over the ranges.
  std::optional<Values>
      faulty_state; ///< The last one tried at which the equations were not finite.
  std::vector<double> ranges, first_residuals, first_scales;
  double residual = 0, next_residual = 0, update = 0, regularization_factor = 1;
  bool is_picard, has_converged = false, is_retry = false;
  bool is_small = false;   ///< The last step, so that it may be chatter.
  bool meets_jump = false; ///< A small step was cut short, so the next ones are taken in full.
  Chatter chatter;
  double least_update = HUGE_VAL;
  unsigned steps_without_gain = 0, stalls = 0, picard_steps_left = 0;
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
