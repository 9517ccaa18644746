#include "app/command_line.h"

#include "runtime/errors.h"
#include "runtime/text.h"

#include <map>

namespace convecta::internal {

const char *const CommandLine::usage = R"(Usage:
  convecta CASE.prm [OPTION]...       run a case; put "mpirun -np N" before it for N ranks
  convecta CASE.prm --validate        check a case without solving it or writing anything
  convecta CASE.prm --check-jacobian  compare each plugin's derivatives with finite differences
  convecta study CASE.prm [OPTION]... compare uniform h and p, adaptive h and hp refinement
  convecta EXPERIMENT CASE.prm        test a material with no mesh; for example, rheometer
  convecta mesh FILE [--output V.vtu] describe a mesh file, and write its parts for ParaView
  convecta [CASE.prm] --list           list the models, with those of the case's libraries
  convecta [CASE.prm] --describe MODEL
  convecta [CASE.prm] --reference     describe all models
  convecta new-plugin KIND NAME       write a plugin and a case that checks it; KIND is
                                      material, polymer, physics, boundary, postprocessor
                                      or preconditioner
  convecta --version | --help

Options:
  --output DIR                the output folder; by default output/CASE
  --set NAME=VALUE            set a constant or a top-level entry
  --set "SECTION/NAME=VALUE"  set any entry
  --no-checks                 do not compare results with their expected values

Exit status: 0 done, 1 a check missed, 2 bad input, 3 the run failed.)";

namespace {

bool is_command(const std::string &word, const std::string &next) {
  return !word.empty() && word.find_first_of("./") == std::string::npos && word[0] != '-' &&
         next.rfind('-', 0) != 0;
}

} // namespace

CommandLine::CommandLine(const std::vector<std::string> &arguments) {
  const std::map<std::string, Action> actions = {{"--validate", Action::validate},
                                                 {"--check-jacobian", Action::check_jacobian},
                                                 {"--list", Action::list},
                                                 {"--describe", Action::describe},
                                                 {"--reference", Action::reference},
                                                 {"--version", Action::version},
                                                 {"--help", Action::help}};

  if (!arguments.empty() && arguments[0] == "new-plugin") {
    if (arguments.size() != 3)
      throw InputError("Write: convecta new-plugin KIND NAME. See convecta --help.");
    action = Action::new_plugin;
    kind = arguments[1];
    model = arguments[2];
    return;
  }

  if (!arguments.empty() && (arguments[0] == "study" || arguments[0] == "mesh"))
    action = arguments[0] == "study" ? Action::study : Action::mesh;
  else if (arguments.size() > 1 && is_command(arguments[0], arguments[1])) {
    action = Action::experiment;
    model = arguments[0];
  }
  for (auto next = arguments.begin() + (action == Action::run ? 0 : 1); next != arguments.end();) {
    const std::string &word = *next++;
    const std::string option = word == "-h" ? "--help" : word.substr(0, word.find('='));
    const auto value = [&] {
      const bool is_joined = option.size() < word.size();
      std::string text = is_joined                 ? word.substr(option.size() + 1)
                         : next != arguments.end() ? *next++
                                                   : "";
      if (text.empty())
        throw InputError(option + " needs a value. See convecta --help.");
      return text;
    };

    if (word.rfind('-', 0) != 0) {
      if (file)
        throw InputError("Give one case, not " + in_quotes(*file) + " and " + in_quotes(word) +
                         ". A --set with spaces needs quotes.");
      file = word;
    } else if (option == "--set") {
      overrides.push_back(value());
    } else if (option == "--output") {
      output = value();
    } else if (word == "--no-checks") {
      with_checks = false;
    } else if (actions.count(option) > 0) {
      if (action != Action::run)
        throw InputError(option + " cannot go with another action. See convecta --help.");
      action = actions.at(option);
      model = action == Action::describe ? value() : "";
    } else {
      std::vector<std::string> known = {"--set", "--output", "--no-checks"};
      for (const auto &[name, other] : actions)
        known.push_back(name);
      throw InputError("There is no option " + in_quotes(word) + "." + suggestion(word, known));
    }
  }
  if (!file && (action == Action::run || action == Action::study || action == Action::mesh ||
                action == Action::validate || action == Action::check_jacobian))
    throw InputError(
        std::string(action == Action::mesh ? "No mesh is given.\n\n" : "No case is given.\n\n") +
        usage);
}

} // namespace convecta::internal
