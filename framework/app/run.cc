#include "app/run.h"

#include "assembly/jacobian_check.h"
#include "discretization/transfer.h"
#include "runtime/text.h"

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
          cells = pack_cells(solver.system().discretization, solver.x());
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

void validate_results(const Case &problem, const SteadySolver &solver, Log &log) {
  const Log::Stopwatch stopwatch(log, "postprocessing");
  OutputFolder::validate(problem.output, solver.system(), solver.x());
}

} // namespace

bool run_case(Case &problem, bool with_checks, Log &log) {
  Effort coarse_effort;
  std::optional<Guess> guess = solve_coarse_levels(problem, coarse_effort, log);
  SteadySolver solver(*problem.mesh, problem.model_factory(), *problem.solver, log);
  validate_results(problem, solver, log);
  solver.effort = coarse_effort;
  if (guess)
    solver.start_from(*std::exchange(guess, std::nullopt));

  OutputFolder folder(problem.output, problem.parameters, *solver.system().model, log);
  std::vector<Finding> findings;
  for (const double stop : problem.stops()) {
    if (const std::string failure = solver.reach(stop, false); !failure.empty())
      throw RunError("The nonlinear solver failed. " + failure +
                     (problem.solver->continuation
                          ? ""
                          : " Solver/Continuation from an easier value of a constant may help."));
    findings = folder.add(solver.system(), solver.x(), stop, std::exchange(solver.effort, {}));
  }

  log.print_timings();
  const bool checks_hold = report_results(*solver.system().model, findings, with_checks, log);
  log.line("\nThe output is in " + problem.output.folder.string());
  return checks_hold;
}

bool validate_case(Case &problem, Log &log) {
  refine_fully(*problem.mesh, log);
  validate_results(problem,
                   SteadySolver(*problem.mesh, problem.model_factory(), *problem.solver, log), log);
  log.line("The case is valid.");
  return true;
}

bool check_jacobian_of_case(Case &problem, Log &log) {
  refine_fully(*problem.mesh, log);
  std::unique_ptr<Model> model = problem.model(problem.stops().back());
  const Discretization discretization(*problem.mesh, *model);
  return check_jacobian(System(discretization, std::move(model)), log);
}

} // namespace convecta::internal
