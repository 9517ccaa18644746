// The section Time, and the times in the section Output.
#pragma once

#include "input/scope.h"

namespace convecta::internal {

struct TimeSettings {
  TimeSettings(Section &section, Section &output, const Scope &scope);

  Origin origin;
  double start, end, step, largest_step;
  std::optional<double> theta; ///< None for BDF2.
  std::optional<double> tolerance, steady_tolerance;
  bool starts_steady;

  /// The times at which a step must end and the fields are written, in order. The last is the end.
  std::vector<double> stops;

  /// If the user names no such times, the fields are written at most this often.
  std::optional<double> frame_interval;
};

} // namespace convecta::internal
