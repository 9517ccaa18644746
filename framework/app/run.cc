#include "app/run.h"

#include "app/steady_run.h"
#include "app/transient_run.h"

#include "assembly/jacobian_check.h"

namespace convecta::internal {
namespace {

bool conclude(const Case &problem, const Level &level, const OutputFolder &folder, bool with_checks,
              Log &log) {
  log.print_timings();
  const bool checks_hold =
      report_results(*level.system->model, folder.last_values, with_checks, log);
  log.line("\nThe output is in " + problem.output.folder.string());
  return checks_hold;
}

} // namespace

bool run_case(Case &problem, bool with_checks, Log &log) {
  Restart restart(problem, log);
  const auto open_folder = [&](const Level &level) {
    auto folder = std::make_unique<OutputFolder>(problem.output, problem.parameters,
                                                 *level.system->model, restart.resumed(), log);
    restart.state.reset();
    return folder;
  };
  if (problem.time) {
    TransientRun run(problem, restart, log);
    const std::unique_ptr<OutputFolder> folder = open_folder(*run.level);
    run.solve(*folder);
    return conclude(problem, *run.level, *folder, with_checks, log);
  }
  SteadyRun run(problem, restart, log);
  const std::unique_ptr<OutputFolder> folder = open_folder(run.solver->level);
  run.solve(folder.get());
  return conclude(problem, run.solver->level, *folder, with_checks, log);
}

bool validate_case(Case &problem, Log &log) {
  const Restart restart(problem, log);
  problem.refine_fully(log);
  if (problem.time && (restart.resumes || !problem.time->starts_steady))
    const TransientRun run(problem, restart, log);
  else
    const SteadyRun run(problem, restart, log);
  log.line("The case is valid.");
  return true;
}

bool check_jacobian_of_case(Case &problem, Log &log) {
  problem.refine_fully(log);
  const Level level(*problem.mesh, problem.model(problem.stops().back()), log);
  return check_jacobian(*level.system, log);
}

} // namespace convecta::internal
