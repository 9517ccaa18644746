#include "solvers/steady_solver.h"

#include "discretization/transfer.h"
#include "runtime/text.h"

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

  /// A factor of 10, or a quarter of the way.
  double first_step() const {
    return is_geometric() ? std::min(1.0, 1 / std::abs(std::log10(to / from))) : 0.25;
  }
};

double first_value(const SolverSettings &settings) {
  return settings.continuation ? settings.continuation->start : 0;
}

} // namespace

Level::Level(const Mesh &mesh, std::unique_ptr<Model> model, Log &log) {
  const Log::Stopwatch stopwatch(log, "mesh and unknowns");
  discretization = std::make_unique<Discretization>(mesh, *model);
  system = std::make_unique<System>(*discretization, std::move(model));
  x = system->initial_state();
  log.line(
      formatted("\n%zu cells, %zu unknowns", mesh.n_cells(), discretization->layout().n_global));
}

SteadySolver::SteadySolver(const Mesh &mesh, const ModelFactory &factory,
                           const SolverSettings &settings, Log &log)
    : level(mesh, factory(first_value(settings)), log), factory(factory), settings(settings),
      log(log), linear(*level.system, level.x, settings.reuse_factors, log),
      equations_value(first_value(settings)) {}

void SteadySolver::start_from(const Guess &guess) {
  const Log::Stopwatch stopwatch(log, "transfer");
  unpack_cells(*level.discretization, guess.cells, level.x);
  guessed_value = guess.value;
  is_linear = guess.is_linear;
}

void SteadySolver::set_value(double value) {
  if (value == equations_value)
    return;
  level.system = std::make_unique<System>(*level.discretization, factory(value));
  equations_value = value;
}

Outcome SteadySolver::try_value(double value, Values start, bool roughly, bool can_step_back) {
  if (settings.continuation)
    log.line(formatted(" %s = %g", settings.continuation->constant.c_str(), value));
  set_value(value);
  // Picard steps are for a poor start. Within a continuation a shorter step is the better answer.
  const Attempt attempt = {can_step_back && settings.method == SolverSettings::Method::automatic
                               ? SolverSettings::Method::newton
                               : settings.method,
                           roughly ? std::max(rough_tolerance, settings.tolerance)
                                   : settings.tolerance,
                           can_step_back && settings.method != SolverSettings::Method::picard
                               ? std::min(settings.most_iterations, most_iterations_per_step)
                               : settings.most_iterations,
                           is_linear,
                           has_solution()  ? 1
                           : guessed_value ? 1e2
                                           : 1e4};
  const unsigned linear_before = linear.iterations;
  Outcome outcome = solve_nonlinear(*level.system, linear, attempt, start, log);
  effort.nonlinear_iterations += outcome.iterations;
  effort.linear_iterations += linear.iterations - linear_before;
  is_linear &= outcome.was_linear;
  if (outcome.failure.empty()) {
    level.x = std::move(start);
    solved_value = value;
  } else {
    log.line("       " + outcome.failure);
    linear.discard_factors();
    linear.predictions.clear();
  }
  return outcome;
}

std::string SteadySolver::reach(double target, bool roughly) {
  const auto begin_at = [&](double value) {
    return try_value(value, level.x, roughly || value != target, false).failure;
  };
  const double start = equations_value;
  if (!has_solution() && guessed_value && !begin_at(*guessed_value).empty()) {
    log.line("       Starting afresh, without the coarser solution.");
    set_value(start);
    guessed_value.reset();
    level.x = level.system->initial_state();
  }
  if (!has_solution())
    if (std::string failure = begin_at(start); !failure.empty())
      return settings.continuation ? "That is at the Start of the continuation. " + failure
                                   : failure;
  return walk(target, roughly);
}

std::string SteadySolver::walk(double target, bool roughly) {
  const Path path = {value(), target};
  const double shortest = path.first_step() / (roughly ? 4 : 1024);
  double share = 0, step = path.first_step();
  while (value() != target) {
    step = std::min(step, 1 - share);
    const double next = path.at(share + step);
    const Outcome outcome = try_value(next, level.x, roughly || next != target, true);
    if (outcome.failure.empty()) {
      share += step;
      step *= outcome.iterations <= 3 ? 2 : outcome.iterations <= 8 ? 1 : 0.7;
    } else if (step /= 2; step < shortest) {
      return formatted("The continuation got no further than %s = %g. ",
                       settings.continuation->constant.c_str(), value()) +
             outcome.failure;
    }
  }
  return "";
}

} // namespace convecta::internal
