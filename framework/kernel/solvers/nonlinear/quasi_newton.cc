#include "solvers/nonlinear/quasi_newton.h"

#include <convecta/advanced/dense.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// A new Jacobian is the better way if a correction is above this share of the last step.
constexpr double slowest_contraction = 0.5;
constexpr unsigned most_steps_with_one_jacobian = 40;

/// The good Broyden step needs no matrix: it follows from the earlier steps, and from the
/// correction by the first Jacobian.
void update_by_broyden(const std::vector<Values> &steps, const ChangeMeasure &measure,
                       Values &step) {
  const auto share = [&](const Values &along) {
    return measure.product(along, step) / measure.product(along, along);
  };
  for (std::size_t k = 0; k + 1 < steps.size(); ++k)
    subtract_multiple(step.data(), -share(steps[k]), steps[k + 1].data(), step.size());
  const double factor = 1 / (1 - share(steps.back()));
  for (double &value : step)
    value *= factor;
}

} // namespace

void keep_jacobian(const System &system, LinearSolver &linear, const ChangeMeasure &measure,
                   double tolerance, const Values &first_step, Values &x, Log &log) {
  const bool is_broyden = linear.update() == SolverSettings::Update::broyden;
  std::vector<Values> steps = {first_step};
  for (unsigned count = 0; count < most_steps_with_one_jacobian; ++count) {
    Values residual = system.residual(x);
    system.relieve(residual);
    Values step = linear.close_correction(system, residual);
    if (is_broyden)
      update_by_broyden(steps, measure, step);
    if (!(measure.norm(step) <= slowest_contraction * measure.norm(steps.back()))) {
      // The last step is no Newton step, and has not proved itself.
      if (count > 0 && !(measure.norm(step) <= measure.norm(steps.back())))
        x = difference(std::move(x), steps.back());
      linear.discard();
      return;
    }
    std::transform(x.begin(), x.end(), step.begin(), x.begin(), std::plus());
    const double update = measure.largest(step, round_off_of_change);
    log.line(formatted("                          update %8.2e  %s", update,
                       is_broyden ? "Broyden" : "modified Newton"));
    if (update <= tolerance)
      return;
    if (!is_broyden)
      steps.clear();
    steps.push_back(std::move(step));
  }
}

} // namespace convecta::internal
