// The last value of each result, against what is expected of it.
#pragma once

#include "plugins/plugin_set.h"
#include "runtime/log.h"

namespace convecta::internal {

struct Verdict {
  struct Check {
    std::string text;
    bool holds;
  };

  std::string name;
  double value;
  std::optional<double> expected = {}, error = {}; ///< The second is relative.
  std::vector<Check> checks = {};

  bool holds() const {
    return std::all_of(checks.begin(), checks.end(),
                       [](const Check &check) { return check.holds; });
  }

  /// Such as "at most 1: ok".
  std::string text() const;
};

/// For the results that are numbers, from one value for each result.
std::vector<Verdict> judge(const PluginSet &plugins, const std::vector<double> &values,
                           bool with_checks);

/// Logs the closing table, and returns whether all checks hold.
bool log_verdicts(const std::vector<Verdict> &verdicts, Log &log);

} // namespace convecta::internal
