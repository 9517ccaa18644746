// One run of a sweep, as its folder tells of it.
#pragma once

#include "app/command_line.h"

#include <filesystem>

namespace convecta::internal {

/// It changes with the text of the case, the settings, and any file that either names.
std::string fingerprint_of_input(const CommandLine &command_line);

class RunRecord {
public:
  /// The folder is named after the assignments, so it stays when a sweep gains or loses rows.
  /// A chain that comes back to the same values makes a further visit, with its own folder.
  RunRecord(const std::filesystem::path &sweep_folder, const std::vector<std::string> &assignments,
            const std::string &input_fingerprint, unsigned visit);

  /// Reads what the folder holds of a run with this same input.
  void load();

  /// Clears what another run has left. Returns whether this one was broken off after a checkpoint.
  bool begin();

  /// With its status as waitpid gives it.
  void finish(int wait_status);

  /// Whether it has come to its end, even if it has missed a check.
  bool has_solution() const;

  std::filesystem::path terminal_file() const { return folder / "terminal.txt"; }

  std::filesystem::path folder;
  std::string fingerprint;   ///< Of all that the run depends on.
  std::optional<int> status; ///< None while it has not ended.
  std::vector<std::pair<std::string, std::string>> results;
  std::size_t n_warnings = 0;
  std::string message; ///< Its error, or else a missed check, or else its first warning.

private:
  std::filesystem::path state_file() const { return folder / "sweep-state.txt"; }
  void write_state(const std::string &state) const;
  void read_terminal();
  void read_results();
};

} // namespace convecta::internal
