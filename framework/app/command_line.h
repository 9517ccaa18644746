// The program's arguments.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace convecta::internal {

struct CommandLine {
  enum class Action {
    run,
    study,
    experiment,
    mesh,
    validate,
    check_jacobian,
    list,
    describe,
    reference,
    new_plugin,
    version,
    help
  };

  explicit CommandLine(const std::vector<std::string> &arguments);

  static const char *const usage;

  Action action = Action::run;
  std::optional<std::string> file, output;
  std::string model; ///< To describe, to create, or to run as an experiment.
  std::string kind;  ///< Of the model to create.
  std::vector<std::string> overrides;
  bool with_checks = true;
};

} // namespace convecta::internal
