// One run of a sweep, as its folder tells of it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace convecta::internal {

class RunRecord {
public:
  /// The folder is named after the assignments, so it stays when a sweep gains or loses rows.
  /// A chain that comes back to the same values makes a further visit, with its own folder.
  RunRecord(const std::filesystem::path &sweep_folder, const std::vector<std::string> &assignments,
            unsigned visit);

  /// Takes the fingerprint of all but its own values, and loads.
  void set_input(const std::string &input_fingerprint);

  /// Reads what the folder holds of a run with this same input, unless another has written there.
  void load();

  /// Clears what another run has left. Returns whether this one was broken off after a checkpoint.
  bool begin();

  /// With its status as waitpid gives it.
  void finish(int wait_status);

  /// For a run whose input is in doubt.
  void forget();

  /// In its statistics.csv.
  std::optional<std::string> last_value(const std::string &column) const;

  /// Whether it has come to its end, even if it has missed a check.
  bool has_solution() const;

  std::filesystem::path terminal_file() const { return folder / "terminal.txt"; }

  std::filesystem::path folder;
  std::string values_fingerprint;
  std::string fingerprint;   ///< Of all that the run depends on.
  std::optional<int> status; ///< None while it has not ended.
  std::vector<std::pair<std::string, std::string>> results;
  std::size_t n_warnings = 0;
  std::string message; ///< Its error, or else a missed check, or else its first warning.

private:
  std::filesystem::path state_file() const { return folder / "sweep-state.txt"; }
  void write_state(const std::string &state) const;
  std::string stamp_of_output() const;
  void read_terminal();
  void read_results();
};

} // namespace convecta::internal
