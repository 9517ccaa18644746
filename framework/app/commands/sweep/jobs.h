// Programs that run beside this one, and end with it.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace convecta::internal {

/// While it lives, SIGINT and SIGTERM are passed on to the jobs.
class Jobs {
public:
  Jobs();
  Jobs(const Jobs &) = delete;
  Jobs &operator=(const Jobs &) = delete;
  ~Jobs();

  /// It is run without a shell, and all that it prints goes to the file. A launcher of MPI needs
  /// the chance to end its ranks.
  void start(std::size_t id, std::vector<std::string> command, bool is_launcher,
             const std::filesystem::path &output);

  struct Ending {
    std::size_t id;
    int status; ///< As waitpid gives it.
  };
  Ending wait_for_one();

  std::size_t size() const { return running.size(); }
  static bool are_interrupted();

private:
  std::map<int, std::size_t> running; ///< By process.
  bool has_passed_signal = false;
};

} // namespace convecta::internal
