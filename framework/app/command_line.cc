#include "app/command_line.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/text.h>

#include <map>

namespace convecta::internal {

const char *const CommandLine::usage = R"(Usage:
  convecta CASE.prm [OPTION]...       run a case; put "mpirun -np N" before it for N ranks
  convecta CASE.prm --validate        check a case without solving it or writing anything
  convecta CASE.prm --check-jacobian  compare each plugin's derivatives with finite differences
  convecta study CASE.prm [OPTION]... compare uniform h and p, adaptive h and hp refinement
  convecta EXPERIMENT CASE.prm        test a material with no mesh; for example, rheometer
  convecta fit CASE.prm DATA.csv...   fit a material's constants to measured curves
  convecta view DIR [--png FILE.png] [--field NAME]
                                      open a run in ParaView, or render it
  convecta examples [NAME]            list the shipped cases, or copy one
  convecta mesh FILE [--output V.vtu] describe a mesh file, and write its parts for ParaView
  convecta [CASE.prm] --list           list the models, with those of the case's libraries
  convecta [CASE.prm] --describe MODEL
  convecta [CASE.prm] --reference     describe all models
  convecta [CASE.prm] --json          all sections, models and entries as JSON
  convecta new-plugin KIND NAME       write a plugin and a case that checks it; KIND is
                                      material, polymer, physics, boundary, postprocessor,
                                      preconditioner or plasticity
  convecta --version | --help

Options:
  --output DIR                the output folder; by default output/CASE
  --set NAME=VALUE            set a constant or a top-level entry
  --set "SECTION/NAME=VALUE"  set any entry
  --no-checks                 do not compare results with their expected values
  --strict                    make any warning an error, with status 1

Exit status: 0 done, 1 a check missed, 2 bad input, 3 the run failed.)";

namespace {

bool is_command(const std::string &word, const std::string &next) {
  return !word.empty() && word.find_first_of("./") == std::string::npos && word[0] != '-' &&
         next.rfind('-', 0) != 0;
}

} // namespace

std::map<std::string, CommandLine::Action> CommandLine::commands() {
  return {{"examples", Action::examples},     {"fit", Action::fit},     {"mesh", Action::mesh},
          {"new-plugin", Action::new_plugin}, {"study", Action::study}, {"view", Action::view}};
}

void CommandLine::add_file(const std::string &word) {
  if (!file)
    file = word;
  else if (action == Action::fit)
    data_files.push_back(word);
  else
    throw InputError("Give one case, not " + in_quotes(*file) + " and " + in_quotes(word) +
                     ". A --set with spaces needs quotes.");
}

void CommandLine::require_files() const {
  const std::map<Action, std::string> wanted = {
      {Action::run, "case"},      {Action::study, "case"},
      {Action::validate, "case"}, {Action::check_jacobian, "case"},
      {Action::fit, "case"},      {Action::mesh, "mesh"},
      {Action::view, "folder"}};
  if (!file && wanted.count(action) > 0)
    throw InputError("No " + wanted.at(action) + " is given.\n\n" + usage);
  if (action == Action::fit && data_files.empty())
    throw InputError("Write: convecta fit CASE.prm DATA.csv. See convecta --help.");
  if (action != Action::view && (picture || !field.empty()))
    throw InputError("--png and --field go with convecta view.");
}

CommandLine::CommandLine(const std::vector<std::string> &arguments) {
  const std::map<std::string, Action> actions = {
      {"--validate", Action::validate},   {"--check-jacobian", Action::check_jacobian},
      {"--list", Action::list},           {"--describe", Action::describe},
      {"--reference", Action::reference}, {"--json", Action::json},
      {"--version", Action::version},     {"--help", Action::help}};

  if (!arguments.empty() && arguments[0] == "new-plugin") {
    if (arguments.size() != 3)
      throw InputError("Write: convecta new-plugin KIND NAME. See convecta --help.");
    action = Action::new_plugin;
    kind = arguments[1];
    model = arguments[2];
    return;
  }

  if (!arguments.empty() && commands().count(arguments[0]) > 0)
    action = commands().at(arguments[0]);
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
      add_file(word);
    } else if (option == "--png") {
      picture = value();
    } else if (option == "--field") {
      field = value();
    } else if (option == "--set") {
      overrides.push_back(value());
    } else if (option == "--output") {
      output = value();
    } else if (word == "--no-checks") {
      with_checks = false;
    } else if (word == "--strict") {
      is_strict = true;
    } else if (actions.count(option) > 0) {
      if (action != Action::run)
        throw InputError(option + " cannot go with another action. See convecta --help.");
      action = actions.at(option);
      model = action == Action::describe ? value() : "";
    } else {
      std::vector<std::string> known = {"--set",    "--output", "--no-checks",
                                        "--strict", "--png",    "--field"};
      for (const auto &[name, other] : actions)
        known.push_back(name);
      throw InputError("There is no option " + in_quotes(word) + "." + suggestion(word, known));
    }
  }
  require_files();
}

} // namespace convecta::internal
