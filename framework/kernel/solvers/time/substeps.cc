// A fast group of fields takes many time steps within one of the others (Reddy and Gartling 7.6.5),
// which meanwhile keep the values that are expected of them. Their equations then get the mean over
// those substeps of all their terms, such as the heat of an alternating current. That mean is
// the step's own integral, so they step by backward Euler, whatever the scheme.
#include "solvers/time/transient_solver.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// Watches the fixed values of the slow fields, which are taken only at the end of a step.
class SlowValues {
public:
  void add(const System &system, Values x) {
    system.constraints.apply(x);
    if (first.empty())
      first = last = lowest = highest = x;
    for (std::size_t i = 0; i < x.size(); ++i) {
      lowest[i] = std::min(lowest[i], x[i]);
      highest[i] = std::max(highest[i], x[i]);
    }
    last = std::move(x);
  }

  /// Of those that go to and fro within the step.
  void warn(const System &system, const FieldSet &fast, Log &log) const {
    constexpr double tolerated_swing = 0.1;
    Values swings(first.size());
    for (std::size_t i = 0; i < swings.size(); ++i)
      swings[i] = highest[i] - lowest[i] - std::abs(last[i] - first[i]);
    const std::vector<double> maxima = field_maxima(system.discretization, swings),
                              above = field_maxima(system.discretization, highest),
                              below = field_maxima(system.discretization, lowest);
    for (std::size_t f = 0; f < maxima.size(); ++f)
      if (const std::string &name = system.plugins->fields[f].name;
          fast[f] == 0 && maxima[f] > tolerated_swing * std::max(above[f], below[f]))
        log.warn("substeps/" + name, "The boundary values of " + in_quotes(name) +
                                         " swing within a time step, but only the first of "
                                         "Solver/Groups takes Substeps. Put it there.");
  }

private:
  Values first, last, lowest, highest;
};

} // namespace

/// Internal states advance only with the whole step.
void TransientSolver::require_no_history_in_first_group() const {
  const std::vector<FieldInfo> &fields = discrete.system->plugins->fields;
  for (const FieldInfo &state : fields)
    for (std::size_t f = 0; state.is_internal && f < fields.size(); ++f)
      if (equations->first_group()[f] != 0 && fields[f].origin.path == state.origin.path)
        throw InputError(solver.coupling_origin, "The first group cannot take Substeps, since " +
                                                     in_quotes(fields[f].name) +
                                                     " has a history in " + in_quotes(state.name) +
                                                     ". Give a shorter Time/Step instead.");
}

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
  SlowValues slow;
  for (unsigned k = 1; k <= solver.substeps; ++k) {
    const double time = past.time() + (new_time - past.time()) * k / solver.substeps;
    system.set_time(k < solver.substeps ? time : load_time, fast.formula(time));
    Values state = fast.extrapolated(time);
    Outcome outcome = equations->solve_first_group(system, attempt, state);
    effort.nonlinear_iterations += outcome.iterations;
    if (!outcome.failure.empty())
      return outcome;
    x = with_fast_fields(std::move(x), state);
    last = system.residual(x);
    for (std::size_t i = 0; i < x.size(); ++i)
      mean[i] += last[i] / solver.substeps;
    fast.add(time, x);
    slow.add(system, x);
  }
  slow.warn(system, equations->first_group(), log);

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
