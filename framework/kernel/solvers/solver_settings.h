// The section Solver.
#pragma once

#include "input/scope.h"

#include <convecta/advanced/analysis.h>

namespace convecta::internal {

struct ContinuationSettings {
  std::string constant;
  Origin origin;
  double start;

  /// The values that get their own results, in order. The last is the one in Constants.
  std::vector<double> stops;

  /// Null for a natural continuation. With a plugin, the stops are just the two ends of the range.
  std::shared_ptr<const ContinuationMethod> method;
};

struct SolverSettings {
  SolverSettings(Section &section, const Scope &scope);

  enum class Method { automatic, newton, picard };
  /// The last two take further steps with one Jacobian: as it is, or with Broyden's updates.
  enum class Update { newton, modified_newton, broyden };
  enum class Linear { automatic, direct, iterative };
  enum class Krylov { gmres, cg, bicgstab };
  enum class Preconditioning { automatic, sweep, coupled };
  enum class Coupling { monolithic, segregated, one_way, fractional_step };

  Method method;
  Update update;
  bool follows_dynamics; ///< A steady state is to be that which time leads to.
  double tolerance;
  unsigned most_iterations;
  bool coarse_levels_first, reuse_factors;
  std::optional<ContinuationSettings> continuation;

  Linear linear;
  Krylov krylov;
  std::string krylov_name;
  unsigned most_krylov_iterations, restart;
  Preconditioning preconditioning;
  std::string coupled_preconditioner; ///< The name of the plugin.

  /// For each set of fields that has tried both: whether the coupled preconditioner did better than
  /// the sweep. Later meshes of the run start with the better one.
  mutable std::map<std::vector<char>, bool> prefers_coupled;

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

  /// The time steps of the first group within each of the others.
  unsigned substeps = 1;
};

} // namespace convecta::internal
