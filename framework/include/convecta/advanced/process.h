// Other programs, which are run without a shell.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace convecta {
inline namespace advanced {

/// Puts all that it prints in a file, and returns its status as waitpid gives it. The program is no
/// part of this MPI job. Throws std::system_error if it cannot be started.
int run_process(std::vector<std::string> command, const std::filesystem::path &output);

/// Empty if it is not set.
std::string environment_variable(const char *name);

/// A new folder that is removed with this object.
class TemporaryFolder {
public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;
  ~TemporaryFolder();

  std::filesystem::path path;
};

} // namespace advanced
} // namespace convecta
