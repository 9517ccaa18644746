// The state file holds the fingerprint of the input, and then "started", or the exit status with a
// stamp of the output.
#include "app/commands/sweep/run_record.h"

#include "app/commands/sweep/fingerprint.h"
#include "app/commands/sweep/variations.h"
#include "app/program.h"
#include "input/text_rows.h"
#include "output/checkpoint_file.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

#include <sys/wait.h>

#include <fstream>
#include <set>
#include <sstream>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;

/// What a path cannot hold is left out, and a hash keeps such names apart.
std::string folder_name_for(const std::vector<std::string> &assignments) {
  constexpr std::size_t longest_name = 80, hash_digits = 8;
  std::string name;
  for (const std::string &assignment : assignments) {
    const std::size_t slash = assignment.rfind('/', assignment.find('='));
    name += (name.empty() ? "" : "_") + assignment.substr(slash + 1);
  }
  for (char &letter : name)
    if (std::isalnum(static_cast<unsigned char>(letter)) == 0 &&
        std::string_view("=.+-").find(letter) == std::string_view::npos)
      letter = '_';
  return name == joined(assignments, "_") && name.size() <= longest_name
             ? name
             : name.substr(0, longest_name) + "_" +
                   hash_of(joined(assignments, "\n")).substr(0, hash_digits);
}

} // namespace

RunRecord::RunRecord(const fs::path &sweep_folder, const std::vector<std::string> &assignments,
                     unsigned visit)
    : folder(sweep_folder /
             (folder_name_for(assignments) + (visit > 1 ? formatted("_visit%u", visit) : ""))),
      values_fingerprint(fingerprint_of_values(assignments)) {}

void RunRecord::set_input(const std::string &input_fingerprint) {
  fingerprint = hash_of(input_fingerprint + values_fingerprint);
  load();
}

std::string RunRecord::stamp_of_output() const {
  std::error_code missing;
  return hash_of(read_file(folder / "results.csv").value_or("") +
                 std::to_string(fs::file_size(folder / "statistics.csv", missing)));
}

std::optional<std::string> RunRecord::last_value(const std::string &column) const {
  std::istringstream lines(read_file(folder / "statistics.csv").value_or(""));
  std::string heading, last;
  std::getline(lines, heading);
  for (std::string line; std::getline(lines, line);)
    last = line;
  const std::vector<std::string> names = cells_of(heading, ','), cells = cells_of(last, ',');
  for (std::size_t k = std::min(names.size(), cells.size()); k-- > 0;)
    if (names[k] == column)
      return cells[k];
  return std::nullopt;
}

bool RunRecord::has_solution() const { return status == done || status == check_missed; }

void RunRecord::write_state(const std::string &state) const {
  write_text_file(state_file(),
                  [&](std::ostream &out) { out << fingerprint << ' ' << state << '\n'; });
}

void RunRecord::load() {
  status.reset();
  results.clear();
  message.clear();
  n_warnings = 0;
  std::string stored, stamp;
  if (int number = 0; std::ifstream(state_file()) >> stored >> number >> stamp &&
                      stored == fingerprint && stamp == stamp_of_output()) {
    status = number;
    read_terminal();
    read_results();
  }
}

bool RunRecord::begin() {
  make_folder(folder);
  const bool was_broken_off =
      status == run_failed ||
      trimmed(read_file(state_file()).value_or("")) == fingerprint + " started";
  fs::remove(folder / "results.csv");
  if (!was_broken_off)
    set_checkpoints_aside(folder / "checkpoint");
  write_state("started");
  load();
  return fs::exists(folder / "checkpoint");
}

void RunRecord::finish(int wait_status) {
  const bool is_ours = WIFEXITED(wait_status) && WEXITSTATUS(wait_status) <= run_failed;
  // A launcher that fails has the status of a missed check, and no results.
  const bool is_whole = fs::exists(folder / "results.csv");
  const int number = is_ours ? WEXITSTATUS(wait_status) : run_failed;
  if (WIFSIGNALED(wait_status))
    std::ofstream(terminal_file(), std::ios::app)
        << formatted("\nError: The run was ended by signal %d.\n", WTERMSIG(wait_status));
  write_state(std::to_string(number < bad_input && !is_whole ? run_failed : number) + " " +
              stamp_of_output());
  load();
}

void RunRecord::forget() {
  fs::remove(state_file());
  load();
}

void RunRecord::read_terminal() {
  std::istringstream lines(read_file(terminal_file()).value_or(""));
  std::set<std::string> warnings;
  std::vector<std::string> error;
  std::string first_warning;
  for (std::string line; std::getline(lines, line);) {
    if (!error.empty() && (line.empty() || line.rfind("-----", 0) == 0))
      break;
    if (!error.empty() || line.rfind("Error: ", 0) == 0)
      error.push_back(error.empty() ? line.substr(line.find(' ') + 1) : trimmed(line));
    else if (line.rfind("Warning: ", 0) == 0 && warnings.insert(line).second &&
             first_warning.empty())
      first_warning = line;
  }
  n_warnings = warnings.size();
  message = !error.empty()   ? joined(error, " ")
            : has_solution() ? first_warning
                             : "It gave no message of its own. See terminal.txt in its folder.";
}

/// The columns are the name, the value, the expected one, the error and the check.
void RunRecord::read_results() {
  constexpr std::size_t check_column = 4;
  std::istringstream lines(has_solution() ? read_file(folder / "results.csv").value_or("") : "");
  std::string line, missed;
  for (std::getline(lines, line); std::getline(lines, line);) {
    const TextRow row = {0, cells_of(line, ',')};
    results.emplace_back(without_apostrophe(row.cell(0)), row.cell(1));
    if (missed.empty() && row.cell(check_column).find("MISSED") != std::string::npos)
      missed = results.back().first + ": " + row.cell(check_column);
  }
  message = missed.empty() ? message : missed;
}

} // namespace convecta::internal
