#include "solvers/nonlinear/steady_solver.h"

#include "solvers/nonlinear/preparation.h"
#include "solvers/nonlinear/pseudo_time.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

constexpr double rough_tolerance = 1e-4;

/// A failure is cheap to answer with a shorter step, so it is called early.
constexpr unsigned most_iterations_per_step = 20;

/// The way between two values of a constant: by factors if they have the same sign.
struct Path {
  double from, to;

  bool is_geometric() const { return from * to > 0; }

  double at(double share) const {
    if (share > 1 - 1e-9)
      return to;
    return is_geometric() ? from * std::pow(to / from, share) : from + share * (to - from);
  }

  double length() const { return std::abs(is_geometric() ? std::log10(to / from) : to - from); }

  /// A factor of 10, or a quarter of the way.
  double first_step() const { return is_geometric() ? std::min(1.0, 1 / length()) : 0.25; }
};

/// The next step of a continuation over the last.
double step_factor(const Outcome &outcome) {
  if (!outcome.failure.empty())
    return 0.5;
  return outcome.iterations <= 3 ? 2 : outcome.iterations <= 8 ? 1 : 0.7;
}

double first_value(const SolverSettings &settings) {
  return settings.continuation ? settings.continuation->start : 0;
}

} // namespace

SteadySolver::SteadySolver(const Mesh &mesh, const PluginFactory &factory,
                           const SolverSettings &settings, Log &log, const SavedState *guess)
    : discrete(mesh, factory(first_value(settings)), log), factory(factory), settings(settings),
      log(log), equations_value(first_value(settings)) {
  prepare_fields(discrete, settings, log);
  const Values initial_state = discrete.x;
  if (guess != nullptr)
    start_from(*guess);

  // The equations are examined where Newton's method starts, so that one Jacobian serves both. On a
  // moving mesh they are examined at rest, since a motion would seem to fix a floating pressure.
  if (!discrete.system->plugins->mesh_motion())
    try {
      set_value(guessed_value.value_or(equations_value));
      solver.emplace(*discrete.system, discrete.x, settings, log);
      is_as_examined = true;
      return;
    } catch (const InputError &) {
      // Only the initial state can show that the input is at fault.
      if (guess == nullptr)
        throw;
    }
  set_value(first_value(settings));
  solver.emplace(*discrete.system, initial_state, settings, log);
}

SavedState SteadySolver::save(bool with_shapes) const {
  const Log::Stopwatch stopwatch(log, "transfer");
  SavedState state = {{}, discrete.pack({&discrete.x}, with_shapes)};
  state.archive.set("steady/value", value());
  state.archive.set("steady/is linear", is_linear ? 1 : 0);
  state.archive.set("steady/stride", stride);
  return state;
}

void SteadySolver::start_from(const SavedState &guess) {
  const Log::Stopwatch stopwatch(log, "transfer");
  guessed_value = equations_value;
  if (guess.archive.has("steady/value")) {
    guessed_value = guess.archive.number("steady/value");
    is_linear = guess.archive.number("steady/is linear") != 0;
    stride = guess.archive.number("steady/stride");
  }
  guess_has_all_fields = discrete.unpack(guess.cells, {&discrete.x});
}

void SteadySolver::set_value(double value) {
  if (value == equations_value)
    return;
  discrete.system = std::make_unique<System>(*discrete.discretization, factory(value));
  equations_value = value;
  is_as_examined = false;
}

Outcome SteadySolver::try_value(double value, Values start, bool roughly, bool can_step_back) {
  if (settings.continuation)
    log.line(formatted(" %s = %g", settings.continuation->constant.c_str(), value));
  set_value(value);
  // Picard steps are for a poor start. Within a continuation a shorter step is the better answer.
  Attempt attempt = {can_step_back && settings.method == SolverSettings::Method::automatic
                         ? SolverSettings::Method::newton
                         : settings.method,
                     roughly ? std::max(rough_tolerance, settings.tolerance) : settings.tolerance,
                     can_step_back && settings.method != SolverSettings::Method::picard
                         ? std::min(settings.most_iterations, most_iterations_per_step)
                         : settings.most_iterations,
                     is_linear,
                     has_solution()  ? 1
                     : guessed_value ? 1e2
                                     : 1e4};
  attempt.starts_as_examined = std::exchange(is_as_examined, false);
  const unsigned linear_before = solver->linear_iterations();
  Outcome outcome = solver->solve(*discrete.system, attempt, start);
  account(outcome, linear_before, std::move(start));
  return outcome;
}

void SteadySolver::account(const Outcome &outcome, unsigned linear_before, Values x) {
  effort.nonlinear_iterations += outcome.iterations;
  effort.linear_iterations += solver->linear_iterations() - linear_before;
  is_linear &= outcome.was_linear;
  if (outcome.failure.empty()) {
    discrete.x = std::move(x);
    discrete.scales = solver->scales();
    solved_value = equations_value;
  } else {
    log.line("       " + outcome.failure);
  }
}

/// With a homotopy to fall back on, a failure is called early.
std::string SteadySolver::begin(double value, bool roughly) {
  const bool has_homotopy = discrete.system->plugins->uses_homotopy &&
                            settings.method == SolverSettings::Method::automatic;
  std::string failure = try_value(value, discrete.x, roughly, has_homotopy).failure;
  if (!failure.empty() && has_homotopy && !guessed_value)
    return follow_homotopy(value, roughly);
  if (!failure.empty() && !roughly && march())
    return "";
  return failure;
}

bool SteadySolver::march() {
  if (settings.method != SolverSettings::Method::automatic)
    return false;
  Values x = discrete.x;
  const unsigned linear_before = solver->linear_iterations();
  const std::optional<Outcome> outcome = march_to_steady_state(
      *discrete.system, *solver,
      {settings.method, settings.tolerance, settings.most_iterations, false, 1}, x, log);
  if (outcome)
    account(*outcome, linear_before, std::move(x));
  return outcome && outcome->failure.empty();
}

std::string SteadySolver::follow_homotopy(double value, bool roughly) {
  const Values start = discrete.x;
  const auto try_parameter = [&](double homotopy_parameter) {
    log.line(formatted(" ramp %g", homotopy_parameter));
    discrete.system->set_homotopy_parameter(homotopy_parameter);
    const bool can_step_back = homotopy_parameter > 0;
    return try_value(value, discrete.x, roughly || homotopy_parameter < 1, can_step_back);
  };
  Outcome outcome = try_parameter(0);
  double reached = 0;
  for (double step = 0.25; has_solution() && reached < 1 && step >= 1.0 / 32;) {
    const double next = std::min(1.0, reached + step);
    outcome = try_parameter(next);
    step = (next - reached) * step_factor(outcome);
    reached = outcome.failure.empty() ? next : reached;
  }
  discrete.system->set_homotopy_parameter(1);
  if (reached == 1 || (has_solution() && !roughly && march()))
    return "";
  solved_value.reset();
  discrete.x = start;
  return formatted("Easier equations led only %.0f %% of the way to these. ", 100 * reached) +
         outcome.failure;
}

std::string SteadySolver::reach(double target, bool roughly, bool pauses) {
  if (has_solution() && value() == target)
    return "";
  discrete.system->scratches.added_diffusion.clear();
  std::string failure = find_solution(target, roughly, pauses);
  if (roughly)
    return failure;
  if (!failure.empty()) {
    solver->require_balance(*discrete.system, discrete.x);
  } else if (value() == target) {
    ImpliedBounds bounds;
    unlimited = discrete.x;
    const unsigned linear_before = solver->linear_iterations();
    Limiting limiting =
        keep_bounds(*discrete.system, *solver,
                    {settings.method, settings.tolerance, settings.most_iterations, is_linear, 1},
                    bounds, discrete.x, log);
    effort.nonlinear_iterations += limiting.iterations;
    effort.linear_iterations += solver->linear_iterations() - linear_before;
    excess = std::move(limiting.excess);
  }
  return failure;
}

void SteadySolver::vouch() {
  // A second test may cost a factorization, which is worth it only if the equations have changed.
  solver->vouch_for(*discrete.system, discrete.x,
                    settings.continuation && guessed_value != solved_value);
  for (const Excess &one : excess)
    if (one.share > tolerated_excess)
      log.warn("bounds/" + discrete.system->plugins->fields[one.field].name,
               one.text(*discrete.system));
  warn_of_smearing(*discrete.system, unlimited, discrete.x, log);
}

std::string SteadySolver::find_solution(double target, bool roughly, bool pauses) {
  const auto begin_at = [&](double value) { return begin(value, roughly || value != target); };
  const double start = first_value(settings);
  if (!has_solution() && guessed_value && !begin_at(*guessed_value).empty()) {
    log.line("       Starting afresh, without the coarser solution.");
    set_value(start);
    guessed_value.reset();
    discrete.x = discrete.system->initial_state();
    prepare_fields(discrete, settings, log);
  }
  if (!has_solution())
    solve_on_still_mesh(discrete, settings, log);
  if (!has_solution())
    if (std::string failure = begin_at(start); !failure.empty())
      return settings.continuation ? "That is at the Start of the continuation. " + failure
                                   : failure;
  return walk(target, roughly, pauses);
}

std::string SteadySolver::walk(double target, bool roughly, bool pauses) {
  const Path path = {value(), target};
  const double shortest = path.first_step() / (roughly ? 4 : 1024);
  double share = 0,
         step = stride > 0 ? std::exchange(stride, 0) / path.length() : path.first_step();
  while (value() != target) {
    step = std::min(step, 1 - share);
    const double next = path.at(share + step);
    const Outcome outcome = try_value(next, discrete.x, roughly || next != target, true);
    if (outcome.failure.empty()) {
      share += step;
      step *= step_factor(outcome);
      if (pauses && next != target) {
        stride = step * path.length();
        break;
      }
    } else if (step *= step_factor(outcome); step < shortest) {
      return formatted("The continuation got no further than %s = %g. ",
                       settings.continuation->constant.c_str(), value()) +
             outcome.failure;
    }
  }
  return "";
}

} // namespace convecta::internal
