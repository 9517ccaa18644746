// The exact Jacobian of a steady state, and the derivatives of the equations by a constant.
#pragma once

#include "solvers/level.h"
#include "solvers/linear/linear_solver.h"

namespace convecta::internal {

/// All members are collective.
class Factorization {
public:
  /// Throws unless the Jacobian is all in its matrix.
  Factorization(System &system, const Values &x, const Origin &asked_at);

  /// Newton's step from x, after which the factors are those of x. None if they are singular or not
  /// finite.
  std::optional<Values> renew(System &system, const Values &x);

  /// -J^-1 residual
  Values correction(const System &system, Values residual) {
    return linear.correction(system, std::move(residual));
  }
  Values adjoint(const System &system, Values gradient) {
    return linear.adjoint(system, std::move(gradient));
  }

  /// See Scales::fields.
  const std::vector<double> &scales() const { return linear.scales.fields; }

private:
  Log silent{false};
  LinearSolver linear;
};

/// Readies equations that were just built for a solution, and returns that with their boundary
/// values.
Values adopt(System &system, Values x);

/// The step of a central difference at a value of a constant.
inline double difference_step(double value, double size_at_zero = 1) {
  return 1e-5 * (value != 0 ? std::abs(value) : size_at_zero);
}

} // namespace convecta::internal
