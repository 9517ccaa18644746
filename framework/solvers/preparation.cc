#include "solvers/preparation.h"

#include "solvers/nonlinear_solver.h"

namespace convecta::internal {

Level &prepare_fields(Level &level, const SolverSettings &settings, Log &log) {
  FieldSet fields;
  for (const FieldInfo &info : level.system->model->fields)
    fields.push_back(info.exists && info.options.is_prepared ? 1 : 0);
  if (std::count(fields.begin(), fields.end(), 1) == 0)
    return level;

  const Log::Hush hush(log);
  // The other fields keep their initial values, even on the boundary.
  const Constraints all = level.system->constraints;
  for (unsigned i = 0; i < level.x.size(); ++i)
    if (fields[level.discretization->field_of[i]] == 0 && all.find(i) != nullptr)
      level.system->constraints.fix(i, level.x[i]);
  LinearSolver linear(*level.system, level.x, fields, settings, log);
  Values x = level.x;
  const Outcome outcome = solve_nonlinear(
      *level.system, linear,
      {SolverSettings::Method::newton, settings.tolerance, settings.most_iterations, true, 1}, x,
      log);
  level.system->constraints = all;
  if (!outcome.failure.empty())
    throw RunError("The fields that follow from the initial values were not found. " +
                   outcome.failure);
  level.x = std::move(x);
  return level;
}

} // namespace convecta::internal
