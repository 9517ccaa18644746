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

  /// For an arclength continuation, whose stops are just the two ends of its range.
  bool is_arclength = false;
  double step = 0;
  unsigned most_steps = 0;
};

struct SolverSettings {
  SolverSettings(Section &section, const Scope &scope);

  enum class Method { automatic, newton, picard };
  enum class Linear { automatic, direct, iterative };
  enum class Krylov { gmres, cg, bicgstab };
  enum class Coupling { monolithic, segregated, one_way, pressure_correction };

  Method method;
  double tolerance;
  unsigned most_iterations;
  bool coarse_levels_first, reuse_factors;
  std::optional<ContinuationSettings> continuation;

  Linear linear;
  Krylov krylov;
  std::string krylov_name;
  unsigned most_krylov_iterations, restart;

  Coupling coupling;
  std::vector<std::vector<std::string>> groups; ///< The names of their fields.
  Origin coupling_origin, groups_origin;

  /// The first group is solved anew only when this field has changed by so much.
  struct Watch {
    std::string field;
    double change;
    Origin origin;
  };
  std::optional<Watch> watch;
};

} // namespace convecta::internal
