// What the direct and the iterative way to a Newton step have in common.
#pragma once

#include "runtime/log.h"
#include "solvers/linear/null_space.h"

namespace convecta::internal {

/// J change = -F,  with what is known about it.
struct LinearProblem {
  const System &system;
  const System::Linearization &linearization;
  const Scales &scales;
  const NullSpace &null_space;
};

struct StepTolerances {
  const std::vector<double> &ranges; ///< Changes are measured against these.
  double tolerance = 0;              ///< An error below this share of them does not matter.
  bool is_retry = false;             ///< The last step was of no use.
  bool is_exact = false;             ///< The equations may be linear.
};

struct Step {
  std::optional<Values> change;
  Values first_correction = {}; ///< LinearBackend::correction() of F.
  unsigned iterations = 0;
  std::string method = {}; ///< For the log.

  /// Whether a second try, after LinearBackend::discard(), could give a better change.
  bool may_improve = false;

  /// Why there is no change, or only a rough one.
  std::string complaint = {};
  bool is_useful = true;

  /// Of a split step: the net violation of the constraints, over about what crosses the domain.
  double net_violation = 0;
};

/// All members are collective.
class LinearBackend {
public:
  virtual ~LinearBackend() = default;

  virtual System::Linearization linearize(const System &system, const Values &x,
                                          System::Method method, Predictions *predictions) = 0;

  /// See NullSpace::Anchoring.
  virtual std::vector<char> anchoring(const System::Linearization &linearization,
                                      const Scales &scales, unsigned field,
                                      unsigned component) const = 0;

  virtual Step step(const LinearProblem &problem, const StepTolerances &tolerances) = 0;

  /// About the change that this residual calls for, by what the last step has prepared.
  virtual Values correction(const LinearProblem &problem, Values residual) = 0;

  /// That change in full: to round-off by LU factors, and else to about 1e-6.
  virtual Values exact_correction(const LinearProblem &problem, Values residual) = 0;

  /// After a step, solves  J' z = gradient  on the free unknowns. None if it cannot. The next step
  /// needs a new linearization.
  virtual std::optional<Values> adjoint(const LinearProblem &problem, Values gradient) = 0;

  /// The next step is to prepare all anew.
  virtual void discard() = 0;

  /// Whether what it has prepared has the entries of a Jacobian, which a large step outdates.
  virtual bool holds_matrix() const { return true; }
};

} // namespace convecta::internal
