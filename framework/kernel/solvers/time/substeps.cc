// A fast group of fields takes many time steps within one of the others (Reddy and Gartling 7.6.5),
// which meanwhile keep the values that are expected of them. Their equations then get the mean over
// those substeps of all their terms, such as the heat of an alternating current.
#include "solvers/time/transient_solver.h"

namespace convecta::internal {

Outcome TransientSolver::lead_with_first_group(const TimeHistory &past, double new_time,
                                               double load_time, const Attempt &attempt,
                                               Values &x) {
  System &system = *discrete.system;
  const auto is_fast = [&](std::size_t i) {
    return equations->first_group()[discrete.discretization->field_of[i]] != 0;
  };
  const auto with_fast_fields = [&](Values state, const Values &source) {
    for (std::size_t i = 0; i < state.size(); ++i)
      state[i] = is_fast(i) ? source[i] : state[i];
    return state;
  };
  system.set_time(load_time, {});
  system.constraints.apply(x);
  const Values relief = std::exchange(system.relief, {});
  TimeHistory fast(std::nullopt, past.time(), with_fast_fields(x, past.x()));
  Values mean(x.size()), last;
  for (unsigned k = 1; k <= solver.substeps; ++k) {
    const double time = past.time() + (new_time - past.time()) * k / solver.substeps;
    system.set_time(k < solver.substeps ? time : load_time, fast.formula(time));
    Values state = fast.extrapolated(time);
    const Outcome outcome = equations->solve_first_group(system, attempt, state);
    effort.nonlinear_iterations += outcome.iterations;
    if (!outcome.failure.empty())
      return outcome;
    x = with_fast_fields(std::move(x), state);
    last = system.residual(x);
    for (std::size_t i = 0; i < x.size(); ++i)
      mean[i] += last[i] / solver.substeps;
    fast.add(time, x);
  }

  RateFormula formula = past.formula(new_time);
  for (std::size_t i = 0; i < x.size(); ++i)
    formula.offset[i] = is_fast(i) ? fast.rate()[i] - formula.factor * x[i] : formula.offset[i];
  system.set_rate(std::move(formula));
  system.relief = difference(std::move(last), mean);
  std::transform(relief.begin(), relief.end(), system.relief.begin(), system.relief.begin(),
                 std::plus());
  return {};
}

} // namespace convecta::internal
