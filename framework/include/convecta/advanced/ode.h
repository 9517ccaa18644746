// A few ordinary differential equations dy/dt = f(y), which may be stiff, by SUNDIALS' CVODE.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace convecta {
inline namespace advanced {

class StiffIntegrator {
public:
  /// Fills in dy/dt. If that is not finite, a shorter step is tried.
  using Rates = std::function<void(const double *y, double *rates)>;

  StiffIntegrator(std::size_t size, Rates rates);
  ~StiffIntegrator();

  /// Starts at t = 0. A step's error in each y stays below  tolerance |y| + floor,  so each needs a
  /// positive floor.
  void start(const std::vector<double> &y, double tolerance, const std::vector<double> &floors);

  /// Goes on to a time, and returns y there. That is NaN after a failure.
  std::vector<double> advance(double time);

private:
  struct Workspace;
  std::unique_ptr<Workspace> workspace;
};

} // namespace advanced
} // namespace convecta
