#include "solvers/nonlinear/preparation.h"

#include "solvers/nonlinear/nonlinear_solver.h"

namespace convecta::internal {

namespace {

/// The other fields keep their values, even on the boundary. Returns why it failed.
std::string solve_only(const FieldSet &fields, Level &level, const SolverSettings &settings,
                       const Attempt &attempt, Log &log) {
  const Constraints all = level.system->constraints;
  for (unsigned i = 0; i < level.x.size(); ++i)
    if (fields[level.discretization->field_of[i]] == 0 && all.find(i) != nullptr)
      level.system->constraints.fix(i, level.x[i]);
  LinearSolver linear(*level.system, level.x, fields, settings, log);
  Values x = level.x;
  const Outcome outcome = solve_nonlinear(*level.system, linear, attempt, x, log);
  level.system->constraints = all;
  if (outcome.failure.empty())
    level.x = std::move(x);
  return outcome.failure;
}

} // namespace

void prepare_fields(Level &level, const SolverSettings &settings, Log &log) {
  FieldSet fields;
  for (const FieldInfo &info : level.system->model->fields)
    fields.push_back(info.exists && info.options.is_prepared ? 1 : 0);
  if (std::count(fields.begin(), fields.end(), 1) == 0)
    return;
  const Log::Hush hush(log);
  const std::string failure = solve_only(
      fields, level, settings,
      {SolverSettings::Method::newton, settings.tolerance, settings.most_iterations, true, 1}, log);
  if (!failure.empty())
    throw RunError("The fields that follow from the initial values were not found. " + failure);
}

void solve_on_still_mesh(Level &level, const SolverSettings &settings, Log &log) {
  const Model &model = *level.system->model;
  const std::optional<unsigned> motion = model.mesh_motion();
  FieldSet fields(model.fields.size(), 1);
  for (unsigned f = 0; f < fields.size(); ++f)
    if (model.fields[f].multiplier_in != nullptr && model.fields[f].multiplier_of == motion)
      fields[f] = fields[*motion] = 0;
  if (!motion || fields[*motion] != 0)
    return;
  log.line(" on the mesh as it was given");
  level.system->set_ramp(0);
  solve_only(fields, level, settings, {settings.method, 1e-2, settings.most_iterations, false, 1e4},
             log);
  level.system->set_ramp(1);
  log.line(" on the moving mesh");
}

} // namespace convecta::internal
