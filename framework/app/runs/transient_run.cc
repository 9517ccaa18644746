#include "app/runs/transient_run.h"

#include "adaptivity/planning.h"
#include "app/runs/start_from.h"
#include "app/runs/steady_run.h"
#include "app/runs/validation.h"
#include "solvers/nonlinear/preparation.h"
#include "solvers/time/consistent_start.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

void require_initial_values(const Case &problem, const PluginSet &plugins,
                            const std::vector<std::string> &stored) {
  for (const FieldInfo &field : plugins.fields)
    if (field.exists && field.options.evolves && field.kind == FieldKind::scalar &&
        field.initial_value.empty() && !field.options.starts_at_zero &&
        std::none_of(stored.begin(), stored.end(), [&](const std::string &name) {
          return folded_model(name) == folded_model(field.name);
        }))
      throw InputError(problem.time->origin,
                       "Give " + in_quotes(field.name) +
                           " under Initial conditions, or set Initial state = steady.");
}

} // namespace

TransientRun::TransientRun(Case &problem, const Restart &restart, Log &log)
    : problem(problem), log(log) {
  if (restart.resumes) {
    build_level();
    validate_problem(problem, *discrete, log);
    algebraic = find_algebraic_fields(*discrete, *problem.time);
  } else if (problem.time->starts_steady) {
    SteadyRun steady(problem, restart, log);
    steady.solve(nullptr);
    initial_effort = steady.solver->effort;
    discrete = std::move(steady.solver->discrete);
    algebraic = find_algebraic_fields(*discrete, *problem.time);
  } else {
    take_given_state(restart);
    initial_effort.emplace();
  }
  schedule.emplace(*problem.time, *discrete->system);
  solver.emplace(*discrete, *problem.time, *schedule, *problem.solver, algebraic, log);
  if (restart.resumes)
    restart.require_all_fields(solver->restore(restart.state.value()));
  if (restart.resumes && restart.has_older_models())
    solver->prepare_history();
}

void TransientRun::build_level() {
  discrete.emplace(*problem.mesh, problem.plugins(problem.stops().back()), log);
}

/// The initial conditions are evaluated anew on each mesh.
void TransientRun::take_given_state(const Restart &restart) {
  problem.refine_fully(log);
  for (unsigned cycle = 1;; ++cycle) {
    build_level();
    require_initial_values(problem, *discrete->system->plugins,
                           restart.state ? restart.state->cells.field_names
                                         : std::vector<std::string>());
    if (restart.state)
      take_stored_fields(restart, *discrete, log);
    discrete->system->set_time(problem.time->start, {});
    prepare_fields(*discrete, *problem.solver, log);
    validate_problem(problem, *discrete, log);
    if (cycle == 1)
      algebraic = find_algebraic_fields(*discrete, *problem.time);
    open_fields = make_consistent(*discrete, algebraic, *problem.time, *problem.solver, log);
    if (!problem.adaptivity || cycle == problem.adaptivity->cycles || !change_mesh(true))
      return;
  }
}

std::optional<double> TransientRun::change_mesh(bool is_initial) {
  AdaptivitySettings settings = *problem.adaptivity;
  settings.coarsens &= !is_initial;
  const Assessment assessment =
      assess(settings, *problem.solver, *problem.mesh, *discrete, {}, {}, log);
  const Log::Stopwatch stopwatch(log, "refinement");
  const Plan plan = plan_changes(settings, *discrete, assessment.indicators, true);
  if (plan.is_empty)
    return std::nullopt;
  problem.mesh->change(plan.changes);
  return plan.disturbance;
}

void TransientRun::adapt() {
  std::optional<Log::Hush> hush(std::in_place, log);
  const std::optional<double> disturbance = change_mesh(false);
  if (!disturbance)
    return;
  const std::vector<Inventory> inventories = solver->inventories();
  const SavedState state = solver->save();
  solver.reset();
  build_level();
  solver.emplace(*discrete, *problem.time, *schedule, *problem.solver, algebraic, log);
  solver->restore(state);
  hush.reset();
  solver->impose(inventories);
  solver->allow_for_disturbance(*disturbance);
}

void TransientRun::solve(OutputFolder &folder) {
  const double constant = problem.stops().back();
  if (initial_effort) {
    folder.add(*discrete, {solver->time(), constant, true, 0, false}, *initial_effort);
    count_initial_state(*discrete->system, discrete->x, open_fields, folder.memories);
  }
  while (!solver->is_finished()) {
    const Memories before = folder.memories;
    const TransientSolver::Step step =
        solver->advance([&](const TransientSolver::Substep &substep) {
          if (substep.is_first)
            forget_last_values(folder.memories = before);
          count_substep(*discrete->system, substep.x, substep.time, folder.memories);
          if (substep.is_euler_half)
            forget_last_values(folder.memories);
        });
    folder.add(*discrete, {solver->time(), constant, step.wants_fields, 0, solver->is_finished()},
               step.effort);
    if (problem.adaptivity && solver->steps_taken() % problem.adaptivity->interval == 0 &&
        !solver->is_finished())
      adapt();
    folder.offer_checkpoint([&] { return with_fingerprint(solver->save(), problem, *discrete); },
                            solver->is_finished());
  }
}

} // namespace convecta::internal
