#include "app/command_line.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <map>

namespace convecta::internal {

const char *const CommandLine::usage = R"(Usage:
  convecta CASE.prm [OPTION]...       run a case; put "mpirun -np N" before it for N ranks
  convecta CASE.prm --validate        check a case without solving it or writing anything
  convecta CASE.prm --check-jacobian  compare each plugin's derivatives with finite differences
  convecta sweep CASE.prm --vary NAME=1,2,3 [OPTION]...
                                      run a case for many values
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

Options of a sweep:
  --vary NAME=VALUES          a list, FROM:TO:COUNT, or FROM:TO:COUNT:log; several are combined
  --rows FILE.csv             a row of names, and then one run for each row
  --jobs N                    run so many at once
  --ranks N                   give each run so many ranks
  --chain                     start each run from the solution of its neighbour
  --slurm FILE                write a job array for Slurm, and run nothing
  --only ROW                  run just this row, from 1

Exit status: 0 done, 1 a check missed, 2 bad input, 3 the run failed.)";

namespace {

bool is_command(const std::string &word, const std::string &next) {
  return !word.empty() && word.find_first_of("./") == std::string::npos && word[0] != '-' &&
         next.rfind('-', 0) != 0;
}

unsigned count_of(const std::string &option, const std::string &text) {
  constexpr std::size_t most_digits = 6;
  if (text.size() > most_digits || text.find_first_not_of("0123456789") != std::string::npos ||
      std::stoi(text) == 0)
    throw InputError(option + " needs a whole number from 1 up, not " + in_quotes(text) + ".");
  return std::stoi(text);
}

/// Without any, "sweep" may be the name of a user's experiment.
bool has_variations(const std::vector<std::string> &arguments) {
  return std::any_of(arguments.begin(), arguments.end(), [](const std::string &word) {
    return word.rfind("--vary", 0) == 0 || word.rfind("--rows", 0) == 0;
  });
}

} // namespace

std::vector<std::string> CommandLine::flags_of_a_run() const {
  std::vector<std::string> flags(overrides.size(), "--set=");
  for (std::size_t k = 0; k < overrides.size(); ++k)
    flags[k] += overrides[k];
  if (!with_checks)
    flags.emplace_back("--no-checks");
  if (is_strict)
    flags.emplace_back("--strict");
  return flags;
}

bool CommandLine::read_sweep_option(const std::string &option,
                                    const std::function<std::string()> &value) {
  if (option == "--vary")
    sweep.variations.push_back(value());
  else if (option == "--rows" && sweep.rows_file)
    throw InputError("Give one file of --rows.");
  else if (option == "--rows")
    sweep.rows_file = value();
  else if (option == "--slurm")
    sweep.slurm_file = value();
  else if (option == "--jobs")
    sweep.jobs = count_of(option, value());
  else if (option == "--ranks")
    sweep.ranks = count_of(option, value());
  else if (option == "--only")
    sweep.only = count_of(option, value());
  else if (option == "--chain")
    sweep.is_chained = true;
  else
    return false;
  if (action != Action::sweep)
    throw InputError(option + " goes with: convecta sweep CASE.prm --vary NAME=1,2,3.");
  if (sweep.is_chained && (sweep.slurm_file || sweep.only))
    throw InputError("--chain needs its runs in order, so it cannot go with --slurm or --only.");
  return true;
}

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
      {Action::view, "folder"},   {Action::sweep, "case"}};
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
  else if (!arguments.empty() && arguments[0] == "sweep" && has_variations(arguments))
    action = Action::sweep;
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
    } else if (!read_sweep_option(option, value)) {
      std::vector<std::string> known = {"--set",   "--output", "--no-checks", "--strict", "--png",
                                        "--field", "--vary",   "--rows",      "--jobs",   "--ranks",
                                        "--chain", "--slurm",  "--only"};
      for (const auto &[name, other] : actions)
        known.push_back(name);
      throw InputError("There is no option " + in_quotes(word) + "." + suggestion(word, known));
    }
  }
  require_files();
}

} // namespace convecta::internal
