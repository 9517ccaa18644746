#include "solvers/nonlinear/steady_solver.h"

#include "solvers/nonlinear/fallbacks.h"
#include "solvers/nonlinear/preparation.h"
#include "solvers/nonlinear/pseudo_time.h"
#include "solvers/nonlinear/stable_states.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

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

Attempt SteadySolver::usual_attempt(bool roughly) const {
  return {settings.method,
          roughly ? std::max(rough_tolerance, settings.tolerance) : settings.tolerance,
          settings.most_iterations, is_linear,
          has_solution()  ? 1
          : guessed_value ? regularization_of_a_guess
                          : widest_regularization};
}

Outcome SteadySolver::solve_by(const std::function<Outcome(Values &)> &way) {
  const unsigned linear_before = solver->linear_iterations();
  Values x = discrete.x;
  Outcome outcome = way(x);
  is_as_examined = false;
  effort.nonlinear_iterations += outcome.iterations;
  effort.linear_iterations += solver->linear_iterations() - linear_before;
  is_linear &= outcome.was_linear;
  if (outcome.failure.empty()) {
    discrete.x = std::move(x);
    discrete.scales = solver->scales();
    solved_value = equations_value;
  } else {
    log.line("       " + outcome.explained());
  }
  return outcome;
}

void SteadySolver::announce(double value) {
  if (settings.continuation)
    log.line(formatted(" %s = %g", settings.continuation->constant.c_str(), value));
  set_value(value);
}

Outcome SteadySolver::try_newton(bool roughly, bool can_step_back) {
  // Picard steps are for a poor start. Within a continuation a shorter step is the better answer.
  Attempt attempt = usual_attempt(roughly);
  if (can_step_back && settings.method != SolverSettings::Method::picard) {
    attempt.method = SolverSettings::Method::newton;
    attempt.most_iterations = std::min(settings.most_iterations, most_iterations_per_step);
  }
  attempt.starts_as_examined = is_as_examined;
  return solve_by([&](Values &x) { return solver->solve(*discrete.system, attempt, x); });
}

Outcome SteadySolver::march(const March &how, bool roughly) {
  return solve_by([&](Values &x) {
    return march_to_steady_state(*discrete.system, *solver, usual_attempt(roughly), how, x, log);
  });
}

/// With a homotopy to fall back on, a failure is called early. A guess that fails gets only the
/// pseudo-time, since the ramps forget it anyway.
std::string SteadySolver::begin(double value, bool roughly, bool may_march) {
  announce(value);
  if (settings.follows_dynamics && !guessed_value) {
    const Outcome outcome = march({true}, roughly);
    if (outcome.failure.empty())
      return "";
    if (may_march)
      log.warn("dynamics",
               "The dynamics have not led to a steady state, so Newton's method seeks one. " +
                   outcome.explained());
  }
  const bool is_automatic = settings.method == SolverSettings::Method::automatic;
  const Outcome first =
      try_newton(roughly, is_automatic && discrete.system->plugins->uses_homotopy);
  if (first.failure.empty() || !is_automatic)
    return first.explained();
  if (guessed_value)
    return may_march ? march({false, false}, roughly).explained() : first.explained();
  const Outcome last = solve_by([&](Values &x) {
    return fall_back(*discrete.system, *solver, usual_attempt(roughly), may_march, x, log);
  });
  if (last.failure.empty())
    return "";
  return last.failure.find(first.failure) == std::string::npos
             ? first.failure + " " + last.explained()
             : last.explained();
}

void SteadySolver::seek_stability() {
  solve_by([&](Values &x) {
    const Outcome outcome =
        leave_unstable_state(*discrete.system, *solver, usual_attempt(false), settings, x, log);
    instability = outcome.failure;
    return Outcome{outcome.iterations, "", is_linear};
  });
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
    if (settings.follows_dynamics)
      seek_stability();
    ImpliedBounds bounds;
    unlimited = discrete.x;
    const unsigned linear_before = solver->linear_iterations();
    Limiting limiting =
        keep_bounds(*discrete.system, *solver, usual_attempt(false), bounds, discrete.x, log);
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
  if (!instability.empty())
    log.warn("unstable", instability + " A transient run shows what becomes of it.");
  else if (!settings.follows_dynamics && settings.coupling == SolverSettings::Coupling::monolithic)
    warn_of_lost_disturbance(*discrete.system, *solver, settings, discrete.x, log);
}

std::string SteadySolver::find_solution(double target, bool roughly, bool pauses) {
  const auto begin_at = [&](double value) {
    return begin(value, roughly || value != target, !roughly);
  };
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
  const double shortest = path.first_step() / (roughly ? 8 : 1024);
  double share = 0,
         step = stride > 0 ? std::exchange(stride, 0) / path.length() : path.first_step();
  while (value() != target) {
    step = std::min(step, 1 - share);
    const double next = path.at(share + step);
    announce(next);
    const Outcome outcome = try_newton(roughly || next != target, true);
    if (outcome.failure.empty()) {
      share += step;
      step *= step_factor(outcome);
      if (pauses && next != target) {
        stride = step * path.length();
        break;
      }
    } else if (step *= step_factor(outcome); step < shortest) {
      const std::string stuck = formatted("The continuation got no further than %s = %g. ",
                                          settings.continuation->constant.c_str(), value());
      if (roughly || settings.method != SolverSettings::Method::automatic)
        return stuck + outcome.explained();
      announce(target);
      if (!march({settings.follows_dynamics, false}, false).failure.empty())
        return stuck + outcome.explained();
      log.note(stuck +
               "Pseudo-time has led on from there, perhaps to another branch of solutions.");
    }
  }
  return "";
}

} // namespace convecta::internal
