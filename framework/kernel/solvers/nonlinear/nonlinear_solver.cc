// Progress is measured by the correction that the factors or the preconditioner give for a residual
// (Deuflhard's natural monotonicity test), field by field and relative to each field's range.
// Unlike a norm of the residual, that does not depend on units or on how the equations are scaled.
#include "solvers/nonlinear/nonlinear_solver.h"

#include "assembly/diagnosis.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

constexpr double round_off = 2e-15;

constexpr double shortest_step = 1.0 / 64;

class Iteration {
public:
  Iteration(System &system, LinearSolver &linear, const Attempt &attempt, Values &x, Log &log)
      : system(system), discretization(system.discretization), linear(linear), attempt(attempt),
        x(x), log(log), is_picard(attempt.method == SolverSettings::Method::picard) {}

  Outcome run() {
    looseness = system.model->uses_looseness ? attempt.looseness : 1;
    const bool has_shifted = fix_levels();
    bool is_linearized = attempt.starts_as_examined && !has_shifted && !is_picard && looseness == 1;
    bool is_lifting = ranks::any(
        !std::equal(x.begin(), x.begin() + discretization.layout().n_owned, moved(x, 0).begin()));
    while (true) {
      system.set_looseness(looseness);
      if (std::exchange(is_linearized, false)) {
        linear.keep_linearization(system, x);
      } else if (!linear.linearize(system, x,
                                   is_picard ? System::Method::picard : System::Method::newton)) {
        faulty_state = x;
        return failed("The equations are not finite.");
      }
      residual = linear.relative_residual();
      if (!is_lifting && is_round_off(residual)) {
        if (std::exchange(looseness, 1) > 1)
          continue;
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
    return outcome;
  }

  /// Returns whether that has changed the state by more than round-off.
  bool fix_levels() {
    Values shift = x;
    linear.fix_levels(x);
    std::transform(shift.begin(), shift.end(), x.begin(), shift.begin(), std::minus());
    const std::vector<double> shifts = field_maxima(discretization, shift);
    for (std::size_t f = 0; f < shifts.size(); ++f)
      if (shifts[f] > 10 * round_off * linear.scales.fields[f])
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
    return system.residual(state, replayed);
  }

  Predictions predictions_for(Values step, double length) const {
    const Log::Stopwatch stopwatch(log, "predictions");
    for (double &value : step)
      value *= length;
    Predictions predictions = linear.predictions;
    system.predict(x, step, predictions);
    return predictions;
  }

  /// The longest of 1, 1/2, ... that shrinks the correction, or that is finite if it need not; 0 if
  /// none is. What plugins predict converges by their own means, so progress in the rest suffices.
  double search_line(const Step &step, bool must_shrink, bool predicts, Values &correction) {
    const Values &change = *step.change;
    const double before = must_shrink ? norm(step.first_correction) : HUGE_VAL;
    for (double length = 1; length >= shortest_step; length /= 2) {
      const Values trial = moved(change, length);
      const double limit = (1 - length / 4) * before;
      const Values trial_residual = residual_at(trial, nullptr);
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
    const std::optional<unsigned> f = system.model->mesh_motion();
    return !f || field_maxima(discretization, change)[*f] <=
                     attempt.tolerance * ranges[*f] + 10 * round_off * discretization.mesh.diameter;
  }

  /// Returns why it could not.
  std::string take_step(bool is_lifting) {
    ranges.clear();
    measure_by(moved(x, 0));
    if (update > 0.2 && linear.is_direct)
      linear.discard();
    const Step step = linear.step(
        system, x,
        {ranges, attempt.tolerance, is_retry, attempt.may_be_linear && outcome.iterations == 1});
    const std::optional<Values> &change = step.change;
    if (!change || !std::isfinite(largest(*change)))
      return step.complaint.empty() ? "The Jacobian is singular." : step.complaint;
    measure_by(moved(*change, 1));
    const double last_update = update;
    update = largest(*change, 10 * round_off);

    // The step to new boundary values has nothing to be compared with, and round-off may hide the
    // progress of a tiny one.
    Values correction;
    const double length = search_line(step, !is_lifting && !is_picard && update > 1e-6,
                                      linear.uses_predictions() && !is_lifting, correction);
    log.line(formatted("  %3u  residual %8.2e  update %8.2e  %s %-8g  %s", outcome.iterations,
                       residual, update, is_picard ? "Picard" : "Newton", length,
                       step.method.c_str()));
    log.iterations.push_back({residual, update});
    is_retry = length == 0;
    if (is_retry)
      return recover(step);
    x = moved(*change, length);

    // The corrections still to come shrink at least as a geometric series. A preconditioner is
    // taken to fall as short of the next one as it did of this.
    const double shortfall = std::max(1.0, largest(*change) / largest(step.first_correction));
    const double next = shortfall * largest(correction, 10 * round_off);
    const bool is_accurate = update <= 10 * std::sqrt(attempt.tolerance) &&
                             next * update <= attempt.tolerance * (update - next);
    // The round-off of a moving mesh's normals and areas is that of its size, which no field's
    // scale shows.
    const double noise = system.model->mesh_motion() ? 1e-9 : 1e-13;
    const bool has_stagnated = update <= 1e-6 && update > last_update / 2 && residual < noise;
    has_converged = length == 1 && (has_stagnated || mesh_has_settled(*change)) &&
                    !linear.scales.is_inflated && looseness == 1 &&
                    (is_accurate || (has_stagnated && !is_picard));
    if (has_converged && linear.is_direct)
      x = moved(correction, 1);
    if (update < 0.05 && length == 1)
      looseness = std::max(1.0, looseness / 10);
    if (is_picard && attempt.method == SolverSettings::Method::automatic &&
        (update < 0.05 || --picard_steps_left == 0))
      is_picard = false;
    return "";
  }

  std::string recover(const Step &step) {
    linear.discard();
    if (step.may_improve)
      return "";
    if (is_picard || attempt.method != SolverSettings::Method::automatic || ++stalls > 3)
      return "No step along the search direction makes progress.";
    is_picard = true;
    picard_steps_left = 5 * stalls;
    return "";
  }

  System &system;
  const Discretization &discretization;
  LinearSolver &linear;
  const Attempt &attempt;
  Values &x;
  Log &log;

  Outcome outcome;
  std::optional<Values>
      faulty_state; ///< The last one tried at which the equations were not finite.
  std::vector<double> ranges;
  double residual = 0, update = 0, looseness = 1;
  bool is_picard, has_converged = false, is_retry = false;
  unsigned stalls = 0, picard_steps_left = 0;
};

} // namespace

Outcome solve_nonlinear(System &system, LinearSolver &linear, const Attempt &attempt, Values &x,
                        Log &log) {
  Outcome outcome = Iteration(system, linear, attempt, x, log).run();
  system.set_ranges(field_ranges(system.discretization, x), true);
  return outcome;
}

} // namespace convecta::internal
