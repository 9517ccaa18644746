#include "app/runs/steady_run.h"

#include "adaptivity/planning.h"
#include "app/runs/validation.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// Coarser meshes give guesses that do more harm than good.
constexpr std::size_t fewest_cells_for_a_guess = 64;

/// A resumed solution that moves by more than this share of a field's scale, or than a few times
/// the solver's tolerance, is that of other equations.
constexpr double least_move = 1e-8;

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
  resumes = stops[stop] == stored && (!restart.changes || restart.changes->empty());
  if (resumes)
    stopping_rule.restore(archive);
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
                   explain_failure(*solver->discrete.system, solver->discrete.x, 0) +
                   (problem.solver->continuation
                        ? ""
                        : " The case may have no steady solution. If it has, Solver/Continuation "
                          "from an easier value of a constant may help."));
}

/// The mesh is adapted once after each step of a continuation.
void SteadyRun::walk_to(double target) {
  reach(target, problem.adaptivity.has_value());
  while (solver->value() != target) {
    if (problem.adaptivity->cycles > 1)
      if (const Assessment assessment = *assess_solution({}); !assessment.is_accurate)
        adapt(assessment);
    reach(target, true);
    is_capped = false;
  }
}

std::optional<Assessment> SteadyRun::assess_solution(const Memories &memories) {
  if (!problem.adaptivity)
    return std::nullopt;
  return assess(
      *problem.adaptivity, *problem.solver, *problem.mesh, solver->discrete,
      [&] { return problem.plugins(solver->value()); }, memories, log);
}

bool SteadyRun::adapt(const Assessment &assessment) {
  std::optional<Log::Stopwatch> stopwatch(std::in_place, log, "refinement");
  AdaptivitySettings settings = *problem.adaptivity;
  settings.coarsens &= !stopping_rule.goes_round();
  const Plan plan = plan_changes(settings, solver->discrete, assessment.indicators, false);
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
  SavedState state = with_fingerprint(solver->save(), problem, solver->discrete);
  stopping_rule.save(state.archive);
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
    if (folder != nullptr)
      folder->warn_about(solver->discrete, 0);
    return;
  }
  ++n_cycles;
  if (folder == nullptr)
    return;
  report(value, assessment ? assessment->estimate : 0, std::exchange(solver->effort, {}));
  if (assessment || stop + 1 < problem.stops().size())
    folder->offer_checkpoint([&] { return save(); }, false);
}

/// No record tells of a change to a plugin's source.
bool SteadyRun::has_left(const Values &state) const {
  const DiscreteProblem &discrete = solver->discrete;
  const std::vector<double> changes =
      field_maxima(*discrete.discretization, difference(state, discrete.x));
  for (std::size_t f = 0; f < discrete.scales.size(); ++f)
    if (changes[f] > std::max(least_move, 10 * problem.solver->tolerance) * discrete.scales[f])
      return true;
  return false;
}

void SteadyRun::conclude_cycles(const std::optional<Assessment> &assessment, bool is_accurate) {
  solver->vouch();
  if (!assessment || !problem.adaptivity->tolerance)
    return;
  if (!is_accurate)
    log.warn("adaptivity",
             "Adaptivity has reached one of its limits before " +
                 std::string(assessment->is_accurate ? "a further cycle could confirm its estimate."
                                                     : "its Tolerance."));
  const std::set<std::string> &entries = solver->discrete.system->plugins->regularizing_entries;
  if (assessment->is_too_regularized())
    log.warn("regularization",
             "The regularization of a law moves " + in_quotes(problem.adaptivity->goal) +
                 formatted(" by about %.1e, which is too much for the Tolerance. ",
                           -assessment->goal->regularization_error) +
                 (entries.empty()
                      ? "Narrow it."
                      : "Narrow it by " + joined({entries.begin(), entries.end()}) + "."));
}

void SteadyRun::settle(double target) {
  value = target;
  const Values stored = resumes ? solver->discrete.x : Values();
  walk_to(target);
  if (resumes && (ranks::any(stored.size() != solver->discrete.x.size()) || has_left(stored)))
    begin_cycles();
  while (true) {
    const std::optional<Assessment> assessment =
        assess_solution(folder != nullptr ? folder->memories : Memories());
    report_cycle(assessment);
    const bool is_accurate = assessment && stopping_rule.accepts(*assessment);
    const bool may_go_on = assessment && n_cycles < problem.adaptivity->cycles && !is_capped;
    if (is_accurate || !may_go_on)
      return conclude_cycles(assessment, is_accurate);
    const std::size_t n_unknowns = solver->discrete.discretization->layout().n_global;
    if (!adapt(*assessment))
      return conclude_cycles(assessment, assessment->is_accurate && assessment->is_round_off());
    stopping_rule.remember(*assessment, n_unknowns);
    reach(target, false);
  }
}

void SteadyRun::begin_cycles() {
  n_cycles = 0;
  is_capped = resumes = false;
  stopping_rule = {};
}

void SteadyRun::solve(OutputFolder *output) {
  folder = output;
  const std::vector<double> stops = problem.stops();
  if (problem.solver->continuation && problem.solver->continuation->method) {
    value = stops[0];
    reach(value, false);
    solver->vouch();
    analyses.follow_branch();
  } else {
    settle(stops[stop]);
    while (stop + 1 < stops.size()) {
      ++stop;
      begin_cycles();
      settle(stops[stop]);
    }
    if (folder != nullptr)
      folder->offer_checkpoint([&] { return save(); }, true);
  }
  analyses.call(&Analysis::extend);
  analyses.call(&Analysis::conclude);
}

} // namespace convecta::internal
