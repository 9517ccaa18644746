#include "sample.h"

#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta {
namespace {

constexpr unsigned n_plane_entries = 4, n_stress_outputs = 3;

/// A number may err by this share of the tolerance, times its unit, however small it is.
constexpr double floor_share = 1e-4;

constexpr std::size_t steps_for_a_drive = 20000, steps_to_settle = 3000;

/// A smaller change of the stress, over two doublings of the time or over a cycle, counts as none.
constexpr double settled_change = 1e-8;

} // namespace

Sample::Sample(const Fluid &fluid, Specimen &specimen, bool is_shear, const Scales &scales)
    : fluid(fluid), specimen(specimen), is_shear(is_shear), scales(scales),
      given([](double /*time*/) { return 0.0; }) {
  if (fluid.kinetics) {
    fluid.laws.index(specimen.point()); // It throws if the law lacks a field.
    equations.emplace(*fluid.kinetics, n_plane_entries);
    X = fluid.kinetics->at_rest();
  }
  for (const Specimen::Variable &variable : specimen.variables())
    variables.emplace_back(previous.emplace_back(variable.initial_value.value_or(0)));
  drop_undefined_variables();
  if (!std::isfinite(results_at_start()[stress_index()]) &&
      !isfinite(specimen.point().value(fluid.T)))
    fluid.object_to_temperature(
        "The material's stress is not finite. If it depends on temperature, give this entry.");
  rest();
}

void Sample::begin(std::vector<std::size_t> chosen) {
  free_variables = std::move(chosen);
  y.assign(stress_index() + n_stress_outputs, 0);
  specimen.set_variables(variables.data(), previous.data(), 0, HUGE_VAL);
  specimen.set(fluid.u, Vector(), scales.rate * fluid.shear);
  fluid.least_rate = 1e-12 * scales.rate;

  const double floor = floor_share * scales.tolerance;
  std::vector<ExtrapolatedEuler::Unknown> unknowns;
  for (std::size_t i = 0; i < n_states(); ++i) {
    const PolymerLaw::Mode mode = fluid.kinetics->mode(specimen.point(), equations->mode_of(i));
    const double stress = (mode.eta / (mode.lambda + 1 / scales.rate)).value();
    if (i < equations->n_tensor_entries())
      unknowns.push_back({equations->mode_of(i), floor * (stress > 0 ? stress : 1)});
    else
      unknowns.push_back({static_cast<unsigned>(i), floor});
  }
  for (const std::size_t k : free_variables) {
    y[unknowns.size()] = previous[k];
    unknowns.push_back({static_cast<unsigned>(n_states() + 2 + specimen.variables()[k].field),
                        floor * (previous[k] != 0 ? std::abs(previous[k]) : 1)});
  }
  unknowns.push_back({static_cast<unsigned>(n_states()), floor});
  unknowns.push_back({static_cast<unsigned>(n_states() + 1), HUGE_VAL});
  integrator.emplace([this](const auto &...arguments) { evaluate(arguments...); }, unknowns,
                     n_stress_outputs, scales.tolerance);
}

void Sample::evaluate(const ExtrapolatedEuler::Step &step, const Real *now, Real *results) {
  const auto rate_of = [&](std::size_t i) { return (now[i] - step.before[i]) / step.length; };
  const Real &rate = now[rate_index()];
  const Tensor L = rate * (is_shear ? fluid.shear : fluid.extension);
  for (std::size_t k = 0; k < free_variables.size(); ++k) {
    variables[free_variables[k]] = now[n_states() + k];
    previous[free_variables[k]] = step.before[n_states() + k];
  }
  specimen.set_variables(variables.data(), previous.data(), time + step.end, step.length);
  specimen.set(fluid.u, Vector(), L);
  const Point at = specimen.point();

  if (equations) {
    for (std::size_t i = 0; i < n_states(); ++i)
      equations->number(X, i) = now[i];
    const Kinetics::Terms &terms = fluid.kinetics->evaluate(at, X, L);
    fluid.polymer_stress = terms.stress;
    Real lambda;
    for (std::size_t i = 0; i < n_states(); ++i) {
      if (i % n_plane_entries == 0 || i >= equations->n_tensor_entries())
        lambda = fluid.kinetics->mode(at, equations->mode_of(i)).lambda;
      results[i] = lambda * rate_of(i) + equations->number(terms.sources, i);
    }
  }
  const Tensor &tau = specimen
                          .terms([&](Residual &r) {
                            r.gradient(fluid.u) = Tensor(fluid.polymer_stress +
                                                         2 * fluid.solvent(at) * symmetrize(L));
                          })
                          .gradient(fluid.u);
  for (std::size_t k = 0; k < free_variables.size(); ++k)
    results[n_states() + k] = specimen.imbalance(free_variables[k]);

  const Real stress = is_shear ? tau[0][1] : tau[0][0] - tau[2][2];
  results[strain_index()] = rate_of(strain_index()) - rate;
  results[rate_index()] = control == Control::rate ? (rate - given(step.end)) / scales.rate
                                                   : (stress - given(step.end)) / scales.stress;
  results[stress_index()] = stress;
  results[stress_index() + 1] = tau[0][0] - tau[1][1];
  results[stress_index() + 2] = tau[1][1] - tau[2][2];
}

std::vector<double> Sample::results_at_start() {
  std::vector<double> moving = y;
  moving[rate_index()] = scales.rate;
  return integrator->results({0, 1 / scales.rate, y.data()}, moving);
}

/// A field may lack what its equation needs, such as a temperature. It is then NaN, which harms
/// only a stress that depends on it.
void Sample::drop_undefined_variables() {
  const std::string complaint = specimen.complaint();
  std::vector<std::size_t> defined(variables.size());
  std::iota(defined.begin(), defined.end(), 0);
  do {
    begin(std::exchange(defined, {}));
    const std::vector<double> results = results_at_start();
    for (std::size_t k = 0; k < free_variables.size(); ++k)
      if (std::isfinite(results[n_states() + k]))
        defined.push_back(free_variables[k]);
      else
        variables[free_variables[k]] = NAN;
  } while (defined.size() < free_variables.size());
  specimen.complaint() = complaint;
}

void Sample::rest() {
  const std::vector<std::size_t> all = free_variables;
  std::vector<std::size_t> unset;
  std::copy_if(all.begin(), all.end(), std::back_inserter(unset),
               [&](std::size_t k) { return !specimen.variables()[k].initial_value; });
  if (unset.empty())
    return;
  // One step of backward Euler would do for a linear law. A field that keeps growing stays at zero.
  constexpr double first_time = 1e-6, last_time = 1e9;
  const std::string complaint = specimen.complaint();
  const std::vector<double> initial = previous;
  const Scales own_scales = std::exchange(scales, {1e-9, 1, 1e-5});
  begin(unset);
  hold(Control::rate, 0, first_time);
  hold(Control::rate, 0, last_time / 2);
  const std::vector<double> halfway = y;
  hold(Control::rate, 0, last_time / 2);
  previous = initial;
  for (std::size_t k = 0, i = n_states(); k < unset.size(); ++k, ++i)
    if (std::abs(y[i] - halfway[i]) <= 1e-3 * std::abs(y[i]))
      previous[unset[k]] = y[i];
  specimen.complaint() = complaint;
  scales = own_scales;
  time = greatest_stress = 0;
  for (const std::size_t k : all)
    variables[k] = previous[k];
  begin(all);
}

void Sample::drive(Control new_control, const std::function<double(double)> &value,
                   double duration) {
  if (std::isnan(y.back()) || duration <= 0)
    return;
  control = new_control;
  given = value;
  integrator->steps_left = steps_for_a_drive;
  const std::string complaint = specimen.complaint();
  if (integrator->advance(y, duration))
    specimen.complaint() = complaint;
  else
    fail();
  given = [](double /*time*/) { return 0.0; };
  time += duration;
  greatest_stress = std::max(greatest_stress, std::abs(y[stress_index()]));
}

void Sample::hold(Control new_control, double value, double duration) {
  drive(
      new_control, [value](double /*time*/) { return value; }, duration);
}

void Sample::jump_strain(double change, double rise_time) {
  const double usual_rate = std::exchange(scales.rate, std::abs(change) / rise_time);
  if (change != 0)
    hold(Control::rate, change / rise_time, rise_time);
  scales.rate = usual_rate;
}

void Sample::jump_stress(double from, double to, double rise_time) {
  if (from != to)
    drive(
        Control::stress, [&](double t) { return from + (to - from) * t / rise_time; }, rise_time);
}

bool Sample::has_same_stress(const std::vector<double> &other, double tolerance) const {
  double change = 0, size = 0;
  for (std::size_t i = stress_index(); i < y.size(); ++i) {
    change += std::abs(y[i] - other[i]);
    size += std::abs(y[i]);
  }
  return change <= tolerance * size;
}

/// The solver's own way to the steady state of a polymer. It counts if it is stable.
bool Sample::take_developed_states(double rate) {
  y[rate_index()] = rate;
  const ExtrapolatedEuler::Step steady = {0, HUGE_VAL, y.data()};
  if (equations) {
    const Tensor L = rate * (is_shear ? fluid.shear : fluid.extension);
    specimen.set(fluid.u, Vector(), L);
    const Point at = specimen.point();
    const States states = DevelopedStates(*fluid.kinetics, n_plane_entries)(at, L);
    const DenseMatrix J = equations->jacobian(
        [&](const States &other) { return fluid.kinetics->evaluate(at, other, L).sources; },
        states);
    if (!(least_real_part(J, n_states()) > 0))
      return false;
    const std::vector<double> numbers = equations->numbers(states);
    std::copy(numbers.begin(), numbers.end(), y.begin());
  }
  const std::vector<double> results = integrator->results(steady, y);
  std::copy(results.end() - n_stress_outputs, results.end(), y.end() - n_stress_outputs);
  return true;
}

void Sample::settle(double rate) {
  if (free_variables.empty() && take_developed_states(rate))
    return;
  constexpr unsigned most_doublings = 60;
  std::size_t n_steps = 0;
  unsigned n_unchanged = 0;
  double last_change = 0;
  for (unsigned i = 0; i < most_doublings && n_steps < steps_to_settle; ++i) {
    const std::vector<double> before = y;
    hold(Control::rate, rate, std::max(time, 1 / std::abs(rate)));
    n_steps += steps_for_a_drive - integrator->steps_left;
    // A slow field that has only begun to move doubles its change with the time.
    const double change = std::abs(y[stress_index()] - before[stress_index()]);
    const bool gathers_speed = change > 1.5 * std::exchange(last_change, change);
    n_unchanged = has_same_stress(before, settled_change) && !gathers_speed ? n_unchanged + 1 : 0;
    if (n_unchanged == 2)
      return;
  }
  fail();
}

/// One step of backward Euler over so many cycles, for the change that a cycle makes. That gets
/// past a relaxation which takes thousands of them. The slopes of a cycle's end against its start
/// are found if they are empty.
bool Sample::skip_cycles(const std::function<void()> &cycle, double count, DenseMatrix &slopes) {
  const std::size_t n = strain_index();
  const std::vector<double> start = y;
  const auto after_cycle = [&](const std::vector<double> &from) {
    y = from;
    integrator->next_step = HUGE_VAL;
    cycle();
    return y;
  };
  const std::vector<double> end = after_cycle(start), sizes = integrator->allowances(start, end);
  const bool lacks_slopes = slopes.empty();
  slopes.resize(n * n);
  for (std::size_t j = 0; lacks_slopes && j < n; ++j) {
    const double difference = sizes[j] / std::sqrt(scales.tolerance);
    std::vector<double> varied = start;
    varied[j] += difference;
    varied = after_cycle(varied);
    for (std::size_t i = 0; i < n; ++i)
      slopes[i * n + j] = (varied[i] - end[i]) / difference;
  }
  DenseMatrix matrix(n * n);
  std::vector<double> change(n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = 0; i < n; ++i)
      matrix[i * n + j] = (i == j ? 1 + 1 / count : 0) - slopes[i * n + j];
    change[j] = end[j] - start[j];
  }
  const DenseFactors factors(matrix, n);
  if (!factors.is_regular)
    return false;
  factors.solve(change);
  std::vector<double> next = start;
  std::transform(change.begin(), change.end(), next.begin(), next.begin(), std::plus());
  after_cycle(next);
  return true;
}

void Sample::reach_cycle(const std::function<void()> &cycle) {
  constexpr unsigned n_plain_cycles = 20, most_skips = 30, skips_for_slopes = 6;
  constexpr double longest_skip = 1e6, skip_growth = 4, skip_tolerance = 1e-6;
  const auto has_repeated = [&](const std::vector<double> &before, double tolerance) {
    double change = std::abs(y[rate_index()] - before[rate_index()]) /
                    std::max(std::abs(y[rate_index()]), scales.rate);
    for (std::size_t i = stress_index(); i < y.size(); ++i)
      change += std::abs(y[i] - before[i]) / std::max(greatest_stress, std::abs(y[i]));
    return !(change > tolerance);
  };
  for (unsigned i = 0, n_repeats = 0; i < n_plain_cycles; ++i) {
    const std::vector<double> before = y;
    cycle();
    n_repeats = has_repeated(before, settled_change) ? n_repeats + 1 : 0;
    if (n_repeats == 2 || strain_index() == 0)
      return;
  }
  double count = n_plain_cycles;
  DenseMatrix slopes;
  for (unsigned i = 0; i < most_skips; ++i) {
    if (i % skips_for_slopes == 0)
      slopes.clear();
    const std::vector<double> before = y;
    if (!skip_cycles(cycle, count, slopes))
      break;
    if (count > 1e3 && has_repeated(before, skip_tolerance))
      return;
    count = std::min(count * skip_growth, longest_skip);
  }
  fail();
}

/// The equations are  J x + M dx/dt = 0  near the state. Viscosities that depend on the shear rate
/// are taken at that of a strain of 1e-9.
std::complex<double> Sample::modulus(double omega) {
  constexpr double instant = 0x1p-100;
  fluid.least_rate = 1e-9 * omega;
  control = Control::rate;
  const std::size_t n = stress_index();
  const DenseMatrix J = integrator->jacobian({0, HUGE_VAL, y.data()}, y),
                    sudden = integrator->jacobian({0, instant, y.data()}, y);
  const auto entry_of = [&](std::size_t i, std::size_t j) {
    return std::complex(J[i * n + j], omega * instant * (sudden[i * n + j] - J[i * n + j]));
  };

  // The real parts, and then the imaginary ones.
  DenseMatrix A(4 * n * n);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) {
      A[i * 2 * n + j] = A[(n + i) * 2 * n + n + j] = entry_of(i, j).real();
      A[(n + i) * 2 * n + j] = entry_of(i, j).imag();
      A[i * 2 * n + n + j] = -entry_of(i, j).imag();
    }
  const DenseFactors factors(A, 2 * n);
  if (!factors.is_regular)
    return {NAN, NAN};
  std::vector<double> x(2 * n);
  x[n + rate_index()] = omega / scales.rate;
  factors.solve(x);
  std::complex<double> stress;
  for (std::size_t j = 0; j < n; ++j)
    stress += entry_of(stress_index(), j) * std::complex(x[j], x[n + j]);
  return stress;
}

std::pair<double, double> Sample::time_scales() {
  results_at_start();
  double shortest = HUGE_VAL, longest = 0;
  for (unsigned k = 0; fluid.kinetics && k < fluid.kinetics->size(); ++k) {
    const double lambda = fluid.kinetics->mode(specimen.point(), k).lambda.value();
    shortest = lambda > 0 ? std::min(shortest, lambda) : shortest;
    longest = std::max(longest, lambda);
  }
  return longest > 0 && std::isfinite(longest) ? std::pair(shortest, longest) : std::pair(1.0, 1.0);
}

std::vector<std::string> Sample::field_names() const {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < X.scalars.size(); ++i)
    names.push_back(identifier(fluid.kinetics->scalar_name(i)));
  for (const std::size_t k : free_variables)
    if (specimen.variables()[k].is_shown)
      names.push_back(specimen.variables()[k].name);
  return names;
}

std::map<std::string, double> Sample::reading() const {
  std::map<std::string, double> values = {{"strain", y[strain_index()]},
                                          {"rate", y[rate_index()]},
                                          {"stress", y[stress_index()]},
                                          {"N1", y[stress_index() + 1]},
                                          {"N2", y[stress_index() + 2]}};
  for (std::size_t i = 0; i < X.scalars.size(); ++i)
    values.emplace(identifier(fluid.kinetics->scalar_name(i)),
                   y[equations->n_tensor_entries() + i]);
  for (std::size_t k = 0; k < free_variables.size(); ++k)
    values.emplace(specimen.variables()[free_variables[k]].name, y[n_states() + k]);
  return values;
}

} // namespace convecta
