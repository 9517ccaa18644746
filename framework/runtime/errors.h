// The two ways in which a run can fail.
#pragma once

#include <stdexcept>
#include <string>

namespace convecta::internal {

/// Where a piece of input was written. Line 0 stands for a whole file or a command-line option.
struct Origin {
  std::string file;
  unsigned line = 0;
  std::string path; ///< Such as "Mesh/Cells".

  std::string place() const { return line == 0 ? file : file + ":" + std::to_string(line); }
};

/// Bad input: exit status 2.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;

  InputError(const Origin &origin, const std::string &why)
      : std::runtime_error(origin.place() + ": " + (origin.path.empty() ? "" : origin.path + ": ") +
                           why) {}
};

/// The run could not be completed: exit status 3.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace convecta::internal
