#include "app/runs/steady_run.h"

#include "adaptivity/planning.h"
#include "analysis/arclength.h"
#include "app/runs/validation.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// Coarser meshes give guesses that do more harm than good.
constexpr std::size_t fewest_cells_for_a_guess = 64;

} // namespace

SteadyRun::SteadyRun(Case &problem, const Restart &restart, Log &log)
    : problem(problem), log(log), resumes(restart.resumes) {
  Effort effort;
  const std::optional<SavedState> coarse = solve_coarse_levels(effort);
  const SavedState *guess = restart.state ? &*restart.state : coarse ? &*coarse : nullptr;
  solver = std::make_unique<SteadySolver>(*problem.mesh, problem.model_factory(), *problem.solver,
                                          log, guess);
  validate_level(problem, solver->level, log);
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
        SteadySolver coarse(mesh, problem.model_factory(), *problem.solver, log,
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
      adapt(*assess_solution(nullptr));
    reach(target, true);
    is_capped = false;
  }
}

std::optional<Assessment> SteadyRun::assess_solution(const OutputFolder *folder) {
  if (!problem.adaptivity)
    return std::nullopt;
  return assess(
      *problem.adaptivity, *problem.mesh, solver->level,
      [&] { return problem.model(solver->value()); },
      folder != nullptr ? folder->memories : Memories(), log);
}

bool SteadyRun::adapt(const Assessment &assessment) {
  if (assessment.is_accurate)
    return false;
  std::optional<Log::Stopwatch> stopwatch(std::in_place, log, "refinement");
  const Plan plan = plan_changes(*problem.adaptivity, solver->level, assessment.indicators, false);
  if (plan.is_empty)
    return false;
  problem.mesh->change(plan.changes);
  stopwatch.reset();
  is_capped = plan.is_capped;

  const SavedState state = solver->save();
  const Effort effort = solver->effort;
  solver.reset();
  solver = std::make_unique<SteadySolver>(*problem.mesh, problem.model_factory(), *problem.solver,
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

void SteadyRun::report(OutputFolder &folder, double at, double estimate, Effort effort) {
  value = at;
  if (problem.stability)
    modes = find_modes(*problem.stability, solver->level, log);
  folder.add(solver->level, {0, at, true, estimate}, effort);
}

void SteadyRun::settle(double target, OutputFolder *folder) {
  walk_to(value = target);
  for (;; reach(target, false)) {
    const std::optional<Assessment> assessment = assess_solution(folder);
    const Effort effort = solver->effort;
    if (std::exchange(resumes, false)) {
      solver->effort = {};
    } else if (++n_cycles; folder != nullptr) {
      solver->effort = {};
      report(*folder, target, assessment ? assessment->estimate : 0, effort);
      if (assessment || stop + 1 < problem.stops().size())
        folder->offer_checkpoint([&] { return save(); }, false);
    }
    if (!assessment)
      return;
    if (n_cycles < problem.adaptivity->cycles && !is_capped && adapt(*assessment))
      continue;
    if (problem.adaptivity->tolerance && !assessment->is_accurate)
      log.line("Warning: Adaptivity has reached one of its limits before its Tolerance.");
    return;
  }
}

/// By secants on the growth rate. The Jacobian is singular at the onset, so they stop just short.
void SteadyRun::find_onset(OutputFolder &folder) {
  const double size = std::max(std::abs(value), std::abs(problem.solver->continuation->start));
  if (modes.empty())
    modes = find_modes(*problem.stability, solver->level, log);
  double change = 0.01 * size;
  for (unsigned iteration = 0; std::abs(change) > 1e-6 * size; ++iteration) {
    if (iteration == 30 || !std::isfinite(change))
      throw RunError("No onset was found. Give the constant a value nearer to it.");
    const double before = modes.at(0).eigenvalue.real();
    reach(value + change, false);
    report(folder, value + change, NAN, std::exchange(solver->effort, {}));
    const double growth = modes.at(0).eigenvalue.real(),
                 limit = std::max(std::abs(value), 0.1 * size) / 2;
    change = std::clamp(change * growth / (before - growth), -limit, limit);
  }
  log.line(formatted("The onset is at %s = %.9g", problem.solver->continuation->constant.c_str(),
                     value));
}

void SteadyRun::solve(OutputFolder *folder) {
  const std::vector<double> stops = problem.stops();
  if (problem.solver->continuation && problem.solver->continuation->is_arclength) {
    reach(stops[0], false);
    follow_branch(
        *problem.solver, problem.model_factory(), solver->level,
        [&](double at, Effort effort) { report(*folder, at, 0, effort); }, log);
    return;
  }
  for (settle(stops[stop], folder); stop + 1 < stops.size(); settle(stops[++stop], folder)) {
    n_cycles = 0;
    is_capped = false;
  }
  if (folder == nullptr)
    return;
  folder->offer_checkpoint([&] { return save(); }, true);
  if (problem.stability && problem.stability->finds_onset)
    find_onset(*folder);
}

} // namespace convecta::internal
