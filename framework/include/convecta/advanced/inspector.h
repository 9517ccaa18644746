// For a model that holds only for some solutions.
#pragma once

#include <convecta/postprocessor.h>

namespace convecta {
inline namespace advanced {

/// A physics plugin or a condition that is derived from this too sees each solution that is
/// reported.
class Inspector {
public:
  virtual ~Inspector() = default;

  /// The domain is the cells or faces on which the plugin acts. Returns a warning, which the log
  /// gives once, or nothing. An objection ends the run. It is called on all ranks.
  virtual std::string inspect(Solution &solution, Domain own) const = 0;

  /// What may have kept the solver from getting beyond this state, in whole sentences, or nothing.
  virtual std::string explain_failure(Solution & /*solution*/, Domain /*own*/) const { return ""; }
};

} // namespace advanced
} // namespace convecta
