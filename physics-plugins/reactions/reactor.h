// Reactions in a closed, adiabatic vessel.
#pragma once

#include "rate_law.h"

#include <convecta/advanced/ode.h>

#include <map>

namespace convecta {

class Reactor {
public:
  Reactor(std::vector<const RateLaw *> laws, double tolerance);
  Reactor(const Reactor &) = delete;

  /// The state is the concentrations of `species`, and then the temperature. A task is the state,
  /// the length of the step, and for each reaction its k and its rise of temperature per amount.
  /// Returns the state at the end, which is NaN after a failure. It remembers its answers at one
  /// `time`.
  const std::vector<double> &advance(const std::vector<double> &task, double time);

  std::vector<Field<Scalar>> species;

private:
  void slopes(const double *state, double *result) const;

  std::vector<const RateLaw *> laws;
  std::vector<std::size_t> place_of; ///< In the state, by field.
  double tolerance;
  std::optional<StiffIntegrator> integrator;
  const double *factors = nullptr;
  double known_time = 0;
  std::map<std::vector<double>, std::vector<double>> known;
};

} // namespace convecta
