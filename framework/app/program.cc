#include "app/program.h"

#include "app/commands/examples_command.h"
#include "app/commands/experiment_command.h"
#include "app/commands/fit/fit_command.h"
#include "app/commands/mesh_command.h"
#include "app/commands/new_plugin.h"
#include "app/commands/parameter_dump.h"
#include "app/commands/study.h"
#include "app/commands/sweep/sweep_command.h"
#include "app/commands/view_command.h"
#include "app/runs/run.h"
#include "input/table_input.h"
#include "plugins/description.h"
#include "plugins/registry.h"
#include "runtime/session.h"
#include "version.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <iostream>

namespace convecta::internal {
namespace {

std::string describe_model(const std::string &name) {
  std::vector<std::string> descriptions, names;
  for (const Registration &plugin : registered_plugins()) {
    names.push_back(plugin.name);
    if (folded_model(plugin.name) == folded_model(name))
      descriptions.push_back(describe(plugin));
  }
  if (descriptions.empty())
    throw InputError("There is no model " + in_quotes(name) + "." + suggestion(name, names));
  return joined(descriptions, "\n");
}

/// Returns whether the checks hold.
bool act(const CommandLine &command_line, Log &log) {
  using Action = CommandLine::Action;
  const Action action = command_line.action;
  if (action == Action::help || action == Action::version) {
    log.line(action == Action::help ? CommandLine::usage
                                    : "Convecta " CONVECTA_VERSION
                                      " - instructions: " CONVECTA_INSTRUCTIONS);
    return true;
  }
  if (action == Action::view || action == Action::examples) {
    ranks::on_first(
        [&] { (action == Action::view ? view_run : offer_examples)(command_line, log); });
    return true;
  }
  ranks::together(load_built_in_plugins);
  if (action == Action::mesh) {
    show_mesh_file(command_line, log);
    return true;
  }
  if (action == Action::new_plugin) {
    ranks::on_first([&] { write_new_plugin(command_line.kind, command_line.model, log); });
    return true;
  }
  if (action == Action::list || action == Action::describe || action == Action::reference ||
      action == Action::json) {
    if (command_line.file)
      read_parameters(command_line);
    log.line(trimmed(action == Action::list        ? list_plugins()
                     : action == Action::json      ? parameters_as_json()
                     : action == Action::reference ? model_reference()
                                                   : describe_model(command_line.model)));
    return true;
  }

  if (action == Action::sweep)
    return run_sweep(command_line, log);
  if (action == Action::experiment || action == Action::fit || action == Action::study) {
    (action == Action::fit     ? run_fit
     : action == Action::study ? run_study
                               : run_experiment)(command_line, log);
    return true;
  }

  Case problem(command_line);
  log.line(formatted("Convecta " CONVECTA_VERSION " on %u rank%s: ", ranks::count(),
                     ranks::count() == 1 ? "" : "s") +
           *command_line.file);
  for (const std::string &note : replaced_plugins())
    log.line("Note: " + note);
  for (const std::string &note : problem.mesh->notes)
    log.line("Note: " + note);
  for (const std::string &warning : problem.mesh->warnings)
    log.warn(warning, warning);
  for (const std::string &doubt : doubts_about_tables(problem.parameters))
    log.warn(doubt, doubt);
  if (action == Action::validate)
    return validate_case(problem, log);
  if (action == Action::check_jacobian)
    return check_jacobian_of_case(problem, log);
  return run_case(problem, command_line.with_checks, log);
}

Status report_error(const Session &session, const std::string &why, Status status, Log &log) {
  const bool is_shared = session.all_ranks_arrive();
  log.repeat_warnings();
  log.record("Error: " + why);
  if (ranks::is_first() || !is_shared)
    std::cerr << "Error: " + why + "\n";
  if (!is_shared)
    Session::abort(status);
  return status;
}

} // namespace

int run_program(int argc, char **argv) {
  Log log;
  const Session session(argv);
  try {
    const CommandLine command_line({argv + 1, argv + argc});
    const bool checks_hold = act(command_line, log);
    if (command_line.is_strict && !log.warnings.empty())
      return report_error(session, "With --strict, a warning is an error.", check_missed, log);
    log.repeat_warnings();
    return checks_hold ? done : check_missed;
  } catch (const InputError &error) {
    return report_error(session, error.what(), bad_input, log);
  } catch (const std::bad_alloc &) {
    return report_error(session, "The run is out of memory.", run_failed, log);
  } catch (const std::exception &error) {
    return report_error(session, error.what(), run_failed, log);
  }
}

} // namespace convecta::internal
