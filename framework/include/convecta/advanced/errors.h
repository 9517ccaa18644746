// The two ways in which a run can fail.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

namespace convecta {
inline namespace advanced {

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

/// Collects the errors of independent pieces of input, so that the user hears of all at once.
class Complaints {
public:
  /// Returns whether the work got through without an InputError.
  template <class Work> bool attempt(const Work &work) {
    try {
      work();
      return true;
    } catch (const InputError &error) {
      add(error);
      return false;
    }
  }

  void add(const InputError &error) {
    if (messages.size() < most_messages &&
        std::count(messages.begin(), messages.end(), error.what()) == 0)
      messages.emplace_back(error.what());
  }

  bool is_full() const { return messages.size() == most_messages; }

  /// Throws them as one, if there are any.
  void raise() const {
    std::string all;
    for (std::size_t i = 0; i < messages.size(); ++i)
      all += (i == 0 ? "" : "\nError: ") + messages[i];
    if (!messages.empty())
      throw InputError(all);
  }

private:
  static constexpr std::size_t most_messages = 20;

  std::vector<std::string> messages;
};

/// The run could not be completed: exit status 3.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace advanced
} // namespace convecta
