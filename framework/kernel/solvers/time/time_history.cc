#include "solvers/time/time_history.h"

namespace convecta::internal {
namespace {

void add_multiple(Values &sum, double factor, const Values &values) {
  for (std::size_t i = 0; i < sum.size(); ++i)
    sum[i] += factor * values[i];
}

} // namespace

TimeHistory::TimeHistory(std::optional<double> theta, double time, Values x)
    : theta(theta), last_rate(x.size()) {
  states.push_front({time, std::move(x)});
}

RateFormula TimeHistory::formula(double new_time) const {
  const double h = new_time - time();
  RateFormula result = {1 / h, Values(x().size()), h, x()};
  if (takes_theta_step()) {
    result.factor /= *theta;
    add_multiple(result.offset, 1 - 1 / *theta, last_rate);
  } else if (states.size() > 1) {
    const double both = new_time - states[1].time, weight = h / (both * (both - h));
    result.factor += 1 / both;
    add_multiple(result.offset, weight, states[1].x);
    add_multiple(result.offset, -weight, x());
  }
  add_multiple(result.offset, -result.factor, x());

  result.past = {{-1 / h, time(), x()}};
  if (theta != 1.0 && states.size() > 1) {
    const double both = new_time - states[1].time, weight = h / (both * (both - h));
    result.past[0].weight -= 1 / both + weight;
    result.past.push_back({weight, states[1].time, states[1].x});
  }
  return result;
}

Values TimeHistory::predicted_multipliers(double new_time) const {
  const double h = new_time - time(), both = new_time - states[1].time;
  const double older_share = theta ? 0 : -h / (both * (both - h)) / (1 / h + 1 / both);
  Values result = x();
  for (unsigned i = 0; i < 2; ++i) {
    const double weight =
        (i == 0 ? 1 - older_share : older_share) * (states[i].time - states[i + 1].time) / h;
    add_multiple(result, weight, states[i].x);
    add_multiple(result, -weight, states[i + 1].x);
  }
  return result;
}

unsigned TimeHistory::order() const {
  return std::min<unsigned>(theta.value_or(0.5) == 0.5 ? 2 : 1, states.size() - 1);
}

Values TimeHistory::extrapolated(double new_time) const {
  Values result = x();
  for (unsigned i = 1; i <= order(); ++i) {
    double weight = 1;
    for (unsigned j = 0; j <= order(); ++j)
      weight *= j == i ? 1 : (new_time - states[j].time) / (states[i].time - states[j].time);
    for (std::size_t k = 0; k < result.size(); ++k)
      result[k] += weight * (states[i].x[k] - x()[k]);
  }
  return result;
}

/// That distance is the derivative of order k + 1, over (k + 1)!, times the product of the
/// distances in time. The local errors are h^2 x'' (theta - 1/2) at first order, h^3 x''' / 12 for
/// the trapezoid rule, and h (h + h') x''' / (6 factor) for BDF2.
double TimeHistory::error_factor(double new_time) const {
  const double h = new_time - time(), both = new_time - states[1].time;
  if (order() == 1)
    return (takes_theta_step() ? std::max(2 * *theta - 1, 0.1) : 1) * h / both;
  const double all = new_time - states[2].time;
  return takes_theta_step() ? h * h / (2 * both * all) : 1 / ((1 / h + 1 / both) * all);
}

SavedState TimeHistory::save(const DiscreteProblem &discrete) const {
  Archive archive;
  archive.set("history/steps", n_steps);
  archive.set("history/is multistep", was_made_multistep ? 1 : 0);
  std::vector<const Values *> all;
  for (const State &state : states) {
    archive.numbers["history/times"].push_back(state.time);
    all.push_back(&state.x);
  }
  all.push_back(&last_rate);
  return {archive, discrete.pack(all)};
}

bool TimeHistory::restore(const SavedState &saved, const DiscreteProblem &discrete) {
  n_steps = static_cast<unsigned>(saved.archive.number("history/steps"));
  if (saved.archive.has("history/is multistep") &&
      saved.archive.number("history/is multistep") != 0)
    make_multistep();
  states.clear();
  std::vector<Values *> all;
  for (const double time : saved.archive.numbers.at("history/times"))
    all.push_back(&states.emplace_back(State{time, Values(last_rate.size())}).x);
  all.push_back(&last_rate);
  return discrete.unpack(saved.cells, all);
}

void TimeHistory::restart() {
  states.erase(states.begin() + 1, states.end());
  std::fill(last_rate.begin(), last_rate.end(), 0);
  n_steps = 0;
}

bool TimeHistory::make_multistep() {
  if (theta.value_or(1) == 1)
    return false;
  theta.reset();
  return was_made_multistep = true;
}

void TimeHistory::revise(const std::function<void(double, Values &)> &change) {
  // The rate is revised as the difference to a state that lies a little ahead.
  const double lead =
      states.size() > 1 && theta.value_or(1) != 1 ? 1e-2 * (time() - states[1].time) : 0;
  Values ahead = x();
  add_multiple(ahead, lead, last_rate);
  for (State &state : states)
    change(state.time, state.x);
  if (lead == 0)
    return;
  change(time() + lead, ahead);
  for (std::size_t i = 0; i < ahead.size(); ++i)
    last_rate[i] = (ahead[i] - x()[i]) / lead;
}

void TimeHistory::shift(const Values &change) {
  for (State &state : states)
    add_multiple(state.x, 1, change);
}

void TimeHistory::add(double new_time, Values new_x) {
  RateFormula used = formula(new_time);
  add_multiple(used.offset, used.factor, new_x);
  last_rate = std::move(used.offset);
  states.push_front({new_time, std::move(new_x)});
  // The initial state need not meet the boundary conditions, so no polynomial goes through it.
  if (++n_steps == 1 || states.size() > 3)
    states.pop_back();
}

} // namespace convecta::internal
