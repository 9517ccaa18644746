// What the direct and the iterative way to a Newton step have in common.
#pragma once

#include "runtime/log.h"
#include "solvers/linear/floating_levels.h"

namespace convecta::internal {

/// J change = -F,  with what is known about it.
struct LinearProblem {
  const System &system;
  const System::Linearization &linearization;
  const Scales &scales;
  const FloatingLevels &levels;
};

struct StepWish {
  const std::vector<double> &ranges; ///< Changes are measured against these.
  double tolerance = 0;              ///< An error below this share of them does not matter.
  bool is_retry = false;             ///< The last step was of no use.
  bool is_exact = false;             ///< The equations may be linear.
};

struct Step {
  std::optional<Values> change;
  Values first_correction = {}; ///< Steps::correction() of F.
  unsigned iterations = 0;
  std::string method = {}; ///< For the log.

  /// Whether a second try, after Steps::discard(), could give a better change.
  bool may_improve = false;

  /// Why there is no change, or only a rough one.
  std::string complaint = {};
  bool is_useful = true;
};

/// All members are collective.
class Steps {
public:
  virtual ~Steps() = default;

  virtual System::Linearization linearize(const System &system, const Values &x,
                                          System::Method method, Predictions *predictions) = 0;

  /// See FloatingLevels::Anchoring.
  virtual std::vector<char> anchoring(const System::Linearization &linearization,
                                      const Scales &scales, unsigned field,
                                      unsigned component) const = 0;

  virtual Step step(const LinearProblem &problem, const StepWish &wish) = 0;

  /// About the change that this residual calls for, by what the last step has prepared.
  virtual Values correction(const LinearProblem &problem, Values residual) = 0;

  /// The next step is to prepare all anew.
  virtual void discard() = 0;
};

} // namespace convecta::internal
