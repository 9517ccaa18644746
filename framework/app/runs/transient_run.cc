#include "app/runs/transient_run.h"

#include "adaptivity/planning.h"
#include "app/runs/start_from.h"
#include "app/runs/steady_run.h"
#include "app/runs/validation.h"
#include "assembly/dying_cells.h"
#include "assembly/internal_states.h"
#include "remeshing/remeshing.h"
#include "solvers/nonlinear/preparation.h"
#include "solvers/time/consistent_start.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// A mesh that was distorted when it was made, as one beside a solid is, must gain this factor.
constexpr double least_new_distortion = 1.3;

/// The share of a field's range by which the transfer to a new mesh is taken to have moved it.
constexpr double remeshing_disturbance = 0.05;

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
  if (!restart.resumes)
    advance_internal_states(*discrete->system, discrete->x);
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

void TransientRun::find_dying() {
  dying = find_dying_cells(*discrete->system, discrete->x, problem.mesh->base_level);
}

/// What the cells hold goes with them, so no total is restored.
void TransientRun::remove_dying() {
  if (dying.empty())
    return;
  const SavedState state = solver->save();
  log.record(formatted("At t = %g, %zu cells die.", solver->time(), dying.size()));
  problem.mesh->dead_cells.merge(dying);
  const Log::Hush hush(log);
  const double time = solver->time();
  solver.reset();
  try {
    build_level();
    // The equations are examined at the state that they are to go on from.
    discrete->unpack(state.cells, {&discrete->x});
    solver.emplace(*discrete, *problem.time, *schedule, *problem.solver, algebraic, log);
  } catch (const InputError &error) {
    throw RunError(
        formatted("The cells that die at t = %g leave a case that cannot go on. ", time) +
        error.what());
  }
  solver->restore(state);
  solver->restart_scheme();
  discrete->system->set_time(solver->time(), {});
}

bool TransientRun::needs_new_mesh() const {
  const std::optional<RemadeMesh> &remade = problem.mesh->remade;
  return problem.remeshing &&
         distortion_of(*discrete) >
             std::max(problem.remeshing->greatest_distortion,
                      least_new_distortion * (remade ? remade->first_distortion : 1));
}

void TransientRun::remesh(OutputFolder &folder) {
  const double time = solver->time();
  const std::vector<Inventory> inventories = solver->inventories();
  SavedState state = solver->save();
  std::unique_ptr<Mesh> mesh;
  std::optional<DiscreteProblem> next;
  try {
    const Log::Stopwatch stopwatch(log, "remeshing");
    const Log::Hush hush(log);
    mesh = std::make_unique<Mesh>(*problem.mesh, remake_mesh(*discrete, *problem.remeshing, time));
    next.emplace(*mesh, problem.plugins(problem.stops().back()), log);
    next->system->set_time(time, {});
    // The mesh's equation is solved beside fields that are about right.
    next->unpack(carry_states(discrete->pack({&discrete->x}), *discrete, *next), {&next->x});
    displace_remade_mesh(*next, *problem.solver, log);
    mesh->remade.value().first_distortion = distortion_of(*next);
    state.cells = carry_states(state.cells, *discrete, *next);
  } catch (const std::runtime_error &error) {
    folder.write_checkpoint_now(with_fingerprint(state, problem, *discrete));
    throw RunError(formatted("The mesh could not be made anew at t = %g. ", time) + error.what() +
                   " The checkpoint has the state of that time.");
  }
  log.line(formatted(
      "At t = %g the distortion is %.2g. The new mesh has %zu cells and %zu unknowns.", time,
      distortion_of(*discrete), mesh->n_cells(), next->discretization->layout().n_global));
  const Values displaced = next->x;
  solver.reset();
  discrete.reset();
  discrete = std::move(next);
  problem.mesh = std::move(mesh);
  {
    const Log::Hush hush(log);
    solver.emplace(*discrete, *problem.time, *schedule, *problem.solver, algebraic, log);
    solver->restore(state);
    solver->rebase(discrete->system->plugins->mesh_motion().value(), displaced);
  }
  solver->impose(inventories);
  solver->allow_for_disturbance(remeshing_disturbance);
}

TransientSolver::Step TransientRun::take_step(OutputFolder &folder) {
  const Memories before = folder.memories;
  try {
    return solver->advance([&](const TransientSolver::Substep &substep) {
      if (substep.is_first)
        forget_last_values(folder.memories = before);
      count_substep(*discrete->system, substep.x, substep.time, folder.memories);
      if (substep.is_euler_half)
        forget_last_values(folder.memories);
    });
  } catch (const DeadEnd &error) {
    folder.memories = before;
    discrete->system->set_time(solver->time(), {});
    folder.complete_last_row(*discrete, solver->time());
    folder.write_checkpoint_now(with_fingerprint(solver->save(), problem, *discrete));
    throw RunError(error.what() + explain_failure(*discrete->system, discrete->x, solver->time()) +
                   " The output and the checkpoint end with the last good state.");
  }
}

void TransientRun::solve(OutputFolder &folder) {
  const double constant = problem.stops().back();
  if (initial_effort) {
    find_dying();
    folder.add(*discrete, {solver->time(), constant, true, 0, false}, *initial_effort);
    count_initial_state(*discrete->system, discrete->x, open_fields, folder.memories);
    remove_dying();
  }
  while (!solver->is_finished()) {
    if (discrete->discretization->layout().n_global == 0 && !problem.mesh->dead_cells.empty())
      throw RunError(formatted("At t = %g all cells have died.", solver->time()));
    if (needs_new_mesh())
      remesh(folder);
    const TransientSolver::Step step = take_step(folder);
    find_dying();
    folder.add(*discrete, {solver->time(), constant, step.wants_fields, 0, solver->is_finished()},
               step.effort);
    remove_dying();
    if (problem.adaptivity && solver->steps_taken() % problem.adaptivity->interval == 0 &&
        !solver->is_finished())
      adapt();
    folder.offer_checkpoint([&] { return with_fingerprint(solver->save(), problem, *discrete); },
                            solver->is_finished());
  }
}

} // namespace convecta::internal
