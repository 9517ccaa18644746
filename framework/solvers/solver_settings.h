// The section Solver.
#pragma once

#include "input/scope.h"

namespace convecta::internal {

struct ContinuationSettings {
  std::string constant;
  Origin origin;
  double start;

  /// The values that get their own results, in order. The last is the one in Constants.
  std::vector<double> stops;
};

struct SolverSettings {
  SolverSettings(Section &section, const Scope &scope);

  enum class Method { automatic, newton, picard };

  Method method;
  double tolerance;
  unsigned most_iterations;
  bool coarse_levels_first, reuse_factors;
  std::optional<ContinuationSettings> continuation;
};

} // namespace convecta::internal
