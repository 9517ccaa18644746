#include "app/run.h"

#include "assembly/jacobian_check.h"
#include "discretization/transfer.h"
#include "runtime/text.h"
#include "solvers/transient_solver.h"

namespace convecta::internal {
namespace {

/// Coarser meshes give guesses that do more harm than good.
constexpr std::size_t fewest_cells_for_a_guess = 64;

void refine_fully(Mesh &mesh, Log &log) {
  const Log::Stopwatch stopwatch(log, "refinement");
  while (mesh.refinements_to_come > 0)
    mesh.refine({});
}

/// Refines the mesh to the user's, and solves on the way. Only that mesh decides whether a case is
/// valid or solvable, so whatever goes wrong here just leaves no guess.
std::optional<Guess> solve_coarse_levels(Case &problem, Effort &effort, Log &log) {
  Mesh &mesh = *problem.mesh;
  std::optional<Guess> guess;
  bool is_worthwhile = problem.solver->coarse_levels_first;
  while (mesh.refinements_to_come > 0) {
    std::vector<std::vector<double>> cells;
    std::optional<double> value;
    if (is_worthwhile && mesh.n_cells() >= fewest_cells_for_a_guess)
      try {
        SteadySolver solver(mesh, problem.model_factory(), *problem.solver, log);
        if (guess)
          solver.start_from(*guess);
        solver.effort = effort;
        solver.reach(problem.stops().front(), true);
        effort = solver.effort;
        is_worthwhile = !solver.is_linear;
        if (solver.has_solution()) {
          cells = pack_cells(*solver.level.discretization, solver.level.x);
          value = solver.value();
        }
      } catch (const InputError &error) {
        log.record(std::string("This level is passed over: ") + error.what());
      }
    const Log::Stopwatch stopwatch(log, "refinement");
    std::vector<Inheritance> inherited = mesh.refine(cells);
    guess =
        value ? std::optional(Guess{std::move(inherited), *value, !is_worthwhile}) : std::nullopt;
  }
  return guess;
}

void validate_results(const Case &problem, const Level &level, Log &log) {
  const Log::Stopwatch stopwatch(log, "postprocessing");
  level.system->set_ranges(field_ranges(*level.discretization, level.x), true);
  OutputFolder::validate(problem.output, level);
}

/// On the user's mesh, with a guess from the coarser ones.
std::unique_ptr<SteadySolver> prepare_steady_solver(Case &problem, Log &log) {
  Effort coarse_effort;
  const std::optional<Guess> guess = solve_coarse_levels(problem, coarse_effort, log);
  auto solver =
      std::make_unique<SteadySolver>(*problem.mesh, problem.model_factory(), *problem.solver, log);
  validate_results(problem, solver->level, log);
  solver->effort = coarse_effort;
  if (guess)
    solver->start_from(*guess);
  return solver;
}

void reach(SteadySolver &solver, double stop, const Case &problem) {
  if (const std::string failure = solver.reach(stop, false); !failure.empty())
    throw RunError("The nonlinear solver failed. " + failure +
                   (problem.solver->continuation
                        ? ""
                        : " Solver/Continuation from an easier value of a constant may help."));
}

bool conclude(const Case &problem, const Level &level, const std::vector<Finding> &findings,
              bool with_checks, Log &log) {
  log.print_timings();
  const bool checks_hold = report_results(*level.system->model, findings, with_checks, log);
  log.line("\nThe output is in " + problem.output.folder.string());
  return checks_hold;
}

bool run_steady(Case &problem, bool with_checks, Log &log) {
  const std::unique_ptr<SteadySolver> solver = prepare_steady_solver(problem, log);
  OutputFolder folder(problem.output, problem.parameters, *solver->level.system->model, log);
  std::vector<Finding> findings;
  for (const double stop : problem.stops()) {
    reach(*solver, stop, problem);
    findings = folder.add(solver->level, {0, stop, true}, std::exchange(solver->effort, {}));
  }
  return conclude(problem, solver->level, findings, with_checks, log);
}

Level given_initial_level(Case &problem, Log &log) {
  refine_fully(*problem.mesh, log);
  Level level(*problem.mesh, problem.model(problem.stops().back()), log);
  for (const FieldInfo &field : level.system->model->fields)
    if (field.exists && field.options.evolves && !field.is_vector && field.initial_value.empty())
      throw InputError(problem.time->origin,
                       "Give " + in_quotes(field.name) +
                           " under Initial conditions, or set Initial state = steady.");
  validate_results(problem, level, log);
  return level;
}

Level steady_initial_level(Case &problem, Effort &effort, Log &log) {
  const std::unique_ptr<SteadySolver> solver = prepare_steady_solver(problem, log);
  reach(*solver, problem.stops().back(), problem);
  effort = solver->effort;
  return std::move(solver->level);
}

bool run_transient(Case &problem, bool with_checks, Log &log) {
  Effort effort;
  Level level = problem.time->starts_steady ? steady_initial_level(problem, effort, log)
                                            : given_initial_level(problem, log);
  TransientSolver solver(level, *problem.time, *problem.solver, log);
  OutputFolder folder(problem.output, problem.parameters, *level.system->model, log);
  const double constant = problem.stops().back();
  std::vector<Finding> findings = folder.add(level, {solver.time(), constant, true}, effort);
  while (!solver.is_finished()) {
    const TransientSolver::Step step = solver.advance();
    findings = folder.add(level, {solver.time(), constant, step.wants_fields}, step.effort);
  }
  return conclude(problem, level, findings, with_checks, log);
}

} // namespace

bool run_case(Case &problem, bool with_checks, Log &log) {
  return (problem.time ? run_transient : run_steady)(problem, with_checks, log);
}

bool validate_case(Case &problem, Log &log) {
  refine_fully(*problem.mesh, log);
  if (problem.time && !problem.time->starts_steady) {
    Level level = given_initial_level(problem, log);
    const TransientSolver solver(level, *problem.time, *problem.solver, log);
  } else {
    prepare_steady_solver(problem, log);
  }
  log.line("The case is valid.");
  return true;
}

bool check_jacobian_of_case(Case &problem, Log &log) {
  refine_fully(*problem.mesh, log);
  std::unique_ptr<Model> model = problem.model(problem.stops().back());
  const Discretization discretization(*problem.mesh, *model);
  System system(discretization, std::move(model));
  return check_jacobian(system, log);
}

} // namespace convecta::internal
