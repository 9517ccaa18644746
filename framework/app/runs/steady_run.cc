#include "app/runs/steady_run.h"

#include "adaptivity/planning.h"
#include "app/runs/validation.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// Coarser meshes give guesses that do more harm than good.
constexpr std::size_t fewest_cells_for_a_guess = 64;

} // namespace

SteadyRun::SteadyRun(Case &problem, const Restart &restart, Log &log)
    : analyses(problem, *this, log), problem(problem), log(log), resumes(restart.resumes) {
  Effort effort;
  const std::optional<SavedState> coarse = solve_coarse_levels(effort);
  const SavedState *guess = restart.state ? &*restart.state : coarse ? &*coarse : nullptr;
  solver = std::make_unique<SteadySolver>(*problem.mesh, problem.plugin_factory(), *problem.solver,
                                          log, guess);
  value = problem.solver->continuation ? problem.solver->continuation->start : 0;
  analyses.call(&Analysis::check);
  validate_problem(problem, solver->discrete, log);
  solver->effort = effort;
  restart.require_all_fields(solver->guess_has_all_fields);
  if (!resumes)
    return;
  // A case may be resumed with a further value of its constant.
  const Archive &archive = restart.state->archive;
  const std::vector<double> stops = problem.stops();
  const double stored = archive.number("steady/value"),
               start = problem.solver->continuation ? problem.solver->continuation->start : 0;
  while (stop + 1 < stops.size() && std::abs(stops[stop] - start) < std::abs(stored - start))
    ++stop;
  resumes = stops[stop] == stored;
  n_cycles = resumes ? static_cast<unsigned>(archive.number("steady/cycles")) : 0;
  is_capped = resumes && problem.adaptivity &&
              archive.number("steady/limit reached") == problem.adaptivity->most_unknowns;
}

/// Refines the mesh to the user's, and solves on the way. Only that mesh decides whether a case is
/// valid or solvable, so whatever goes wrong here just leaves no guess.
std::optional<SavedState> SteadyRun::solve_coarse_levels(Effort &effort) {
  Mesh &mesh = *problem.mesh;
  std::optional<SavedState> guess;
  bool is_worthwhile = problem.solver->coarse_levels_first;
  while (mesh.refinements_to_come() > 0) {
    const std::optional<SavedState> coarser = std::exchange(guess, std::nullopt);
    if (is_worthwhile && mesh.n_cells() >= fewest_cells_for_a_guess)
      try {
        SteadySolver coarse(mesh, problem.plugin_factory(), *problem.solver, log,
                            coarser ? &*coarser : nullptr);
        coarse.effort = effort;
        coarse.reach(problem.stops().front(), true);
        effort = coarse.effort;
        is_worthwhile = !coarse.is_linear;
        if (coarse.has_solution())
          guess = coarse.save(true);
      } catch (const InputError &error) {
        log.record(std::string("This level is passed over: ") + error.what());
      }
    const Log::Stopwatch stopwatch(log, "refinement");
    mesh.refine();
  }
  return guess;
}

void SteadyRun::reach(double target, bool pauses) {
  if (const std::string failure = solver->reach(target, false, pauses); !failure.empty())
    throw RunError("The nonlinear solver failed. " + failure +
                   (problem.solver->continuation
                        ? ""
                        : " Solver/Continuation from an easier value of a constant may help."));
}

/// The mesh is adapted once after each step of a continuation.
void SteadyRun::walk_to(double target) {
  reach(target, problem.adaptivity.has_value());
  while (solver->value() != target) {
    if (problem.adaptivity->cycles > 1)
      adapt(*assess_solution({}));
    reach(target, true);
    is_capped = false;
  }
}

std::optional<Assessment> SteadyRun::assess_solution(const Memories &memories) {
  if (!problem.adaptivity)
    return std::nullopt;
  return assess(
      *problem.adaptivity, *problem.mesh, solver->discrete,
      [&] { return problem.plugins(solver->value()); }, memories, log);
}

bool SteadyRun::adapt(const Assessment &assessment) {
  if (assessment.is_accurate)
    return false;
  std::optional<Log::Stopwatch> stopwatch(std::in_place, log, "refinement");
  const Plan plan =
      plan_changes(*problem.adaptivity, solver->discrete, assessment.indicators, false);
  if (plan.is_empty)
    return false;
  problem.mesh->change(plan.changes);
  stopwatch.reset();
  is_capped = plan.is_capped;

  const SavedState state = solver->save();
  const Effort effort = solver->effort;
  solver.reset();
  solver = std::make_unique<SteadySolver>(*problem.mesh, problem.plugin_factory(), *problem.solver,
                                          log, &state);
  solver->effort = effort;
  return true;
}

SavedState SteadyRun::save() const {
  SavedState state = with_fingerprint(solver->save(), problem);
  state.archive.set("steady/cycles", n_cycles);
  state.archive.set("steady/limit reached", is_capped ? problem.adaptivity->most_unknowns : 0);
  return state;
}

void SteadyRun::report(double at, double estimate, Effort effort) {
  value = at;
  analyses.call(&Analysis::examine);
  folder->add(solver->discrete, {0, at, true, estimate}, effort);
}

/// The first cycle of a resumed run has its row already.
void SteadyRun::report_cycle(const std::optional<Assessment> &assessment) {
  if (resumes) {
    resumes = false;
    solver->effort = {};
    return;
  }
  ++n_cycles;
  if (folder == nullptr)
    return;
  report(value, assessment ? assessment->estimate : 0, std::exchange(solver->effort, {}));
  if (assessment || stop + 1 < problem.stops().size())
    folder->offer_checkpoint([&] { return save(); }, false);
}

void SteadyRun::settle(double target) {
  value = target;
  walk_to(target);
  while (true) {
    const std::optional<Assessment> assessment =
        assess_solution(folder != nullptr ? folder->memories : Memories());
    report_cycle(assessment);
    if (!assessment)
      return;
    const bool may_go_on = n_cycles < problem.adaptivity->cycles && !is_capped;
    if (!may_go_on || !adapt(*assessment)) {
      if (problem.adaptivity->tolerance && !assessment->is_accurate)
        log.line("Warning: Adaptivity has reached one of its limits before its Tolerance.");
      return;
    }
    reach(target, false);
  }
}

void SteadyRun::solve(OutputFolder *output) {
  folder = output;
  const std::vector<double> stops = problem.stops();
  if (problem.solver->continuation && problem.solver->continuation->method) {
    value = stops[0];
    reach(value, false);
    analyses.follow_branch();
  } else {
    settle(stops[stop]);
    while (stop + 1 < stops.size()) {
      ++stop;
      n_cycles = 0;
      is_capped = false;
      settle(stops[stop]);
    }
    if (folder != nullptr)
      folder->offer_checkpoint([&] { return save(); }, true);
  }
  analyses.call(&Analysis::extend);
  analyses.call(&Analysis::conclude);
}

} // namespace convecta::internal
