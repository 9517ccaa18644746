// The program's arguments.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace convecta::internal {

struct CommandLine {
  enum class Action {
    run,
    study,
    sweep,
    experiment,
    fit,
    view,
    examples,
    json,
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

  /// The words that may stand first, beside the names of experiments.
  static std::map<std::string, Action> commands();

  Action action = Action::run;
  std::optional<std::string> file, output, picture;
  std::vector<std::string> data_files; ///< To fit.
  std::string field;                   ///< To view.
  std::string model;                   ///< To describe, to create, or to run as an experiment.
  std::string kind;                    ///< Of the model to create.
  std::vector<std::string> overrides;
  bool with_checks = true, is_strict = false;

  /// --set, --no-checks and --strict, as they were given.
  std::vector<std::string> flags_of_a_run() const;

  struct Sweep {
    std::vector<std::string> variations;
    std::optional<std::string> rows_file, slurm_file;
    std::optional<unsigned> jobs, only;
    unsigned ranks = 1;
    bool is_chained = false;
  };
  Sweep sweep;

private:
  /// Returns whether it is one.
  bool read_sweep_option(const std::string &option, const std::function<std::string()> &value);
  void add_file(const std::string &word);
  void require_files() const;
};

} // namespace convecta::internal
