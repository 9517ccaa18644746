#include "protocols.h"

namespace convecta {
namespace {

using Control = Sample::Control;

/// The time of a jump, over the shortest time of the test and of the polymer.
constexpr double rise_share = 1e-9;

/// The way to a steady state need not be accurate, since it ends at a root.
constexpr double settling_tolerance = 1e-6;

constexpr unsigned points_on_a_ramp = 50, points_on_a_cycle = 256, highest_harmonic = 7;

Reading completed(Reading row, const Reading &inputs) {
  for (const auto &[name, value] : inputs)
    row[name] = value;
  row.emplace("viscosity", row["stress"] / row["rate"]);
  row.emplace("compliance", row["strain"] / row["stress"]);
  row.emplace("relaxation_modulus", row["stress"] / row["strain"]);
  return row;
}

double first_positive(const std::vector<double> &times) {
  const auto first = std::upper_bound(times.begin(), times.end(), 0.0);
  return first != times.end() ? *first : 1;
}

TimeFunction piecewise_constant(double value, double until) {
  TimeFunction function;
  function.value = [=](const Real &time) { return Real(time <= until ? value : 0); };
  if (std::isfinite(until))
    function.breaks = {{until, std::nextafter(until, HUGE_VAL)}};
  return function;
}

/// Walks along a TimeFunction, piece by smooth piece.
class Walk {
public:
  Walk(Sample &sample, Given given, const TimeFunction &function, double rise_time)
      : sample(sample), given(given), function(function), rise_time(rise_time) {
    jump(0, value(0));
  }

  /// A break at this very time is left for the next call.
  void go_to(double end) {
    for (; next_break < function.breaks.size(); ++next_break) {
      const auto [before, after] = function.breaks[next_break];
      if (before >= end * (1 - 1e-12))
        return follow(std::min(before, end));
      follow(before);
      jump(value(before), value(after));
      time = after;
    }
    follow(end);
  }

private:
  double value(double at) const { return function.value(at).value(); }

  /// A kink has a jump of round-off.
  void jump(double from, double to) {
    if (std::abs(to - from) <= 1e-9 * (std::abs(from) + std::abs(to)))
      return;
    if (given == Given::strain)
      sample.jump_strain(to - from, rise_time);
    else if (given == Given::stress)
      sample.jump_stress(from, to, rise_time);
  }

  /// It stops at each peak, which a long step could miss.
  void follow(double end) {
    while (time < end) {
      const auto peak = std::upper_bound(function.peaks.begin(), function.peaks.end(),
                                         time + 1e-6 * (end - time));
      const double stop =
          peak != function.peaks.end() && *peak < end - 1e-6 * (end - time) ? *peak : end;
      const auto load = [&](double since) {
        const double at = std::min(time + since, stop);
        return given == Given::strain ? function.value(Real(at, Real::Lanes{1})).derivatives()[0]
                                      : value(at);
      };
      sample.drive(given == Given::stress ? Control::stress : Control::rate, load, stop - time);
      time = stop;
    }
  }

  Sample &sample;
  Given given;
  const TimeFunction &function;
  double rise_time, time = 0;
  std::size_t next_break = 0;
};

} // namespace

Reading Protocols::steady(double rate) const {
  Sample sample(fluid, specimen, is_shear, {std::abs(rate), 1, settling_tolerance});
  sample.settle(rate);
  return completed(sample.reading(), {{"rate", rate}});
}

Readings Protocols::small_oscillation(const std::vector<double> &frequencies) const {
  Sample sample(fluid, specimen, true, {1});
  Readings rows;
  for (const double omega : frequencies) {
    const std::complex<double> modulus = sample.modulus(omega);
    rows.push_back({{"frequency", omega},
                    {"storage_modulus", modulus.real()},
                    {"loss_modulus", modulus.imag()},
                    {"complex_viscosity", std::abs(modulus) / omega}});
  }
  return rows;
}

Readings Protocols::history(Given given, const TimeFunction &function,
                            const std::vector<double> &times) const {
  double size = std::abs(function.value(0).value());
  for (const auto *list : {&times, &function.peaks})
    for (const double time : *list)
      size = std::max(size, std::abs(function.value(time).value()));
  size = size > 0 ? size : 1;
  const double span = std::max(times.back(), first_positive(times));
  const double rate = given == Given::rate ? size : given == Given::strain ? size / span : 1 / span;
  Sample sample(fluid, specimen, is_shear, {rate, size});
  Walk walk(sample, given, function,
            rise_share * std::min(first_positive(times), sample.time_scales().first));
  Readings rows;
  for (const double time : times) {
    walk.go_to(std::max(time, rise_share * first_positive(times)));
    rows.push_back(completed(sample.reading(), {{"time", time}}));
  }
  return rows;
}

Readings Protocols::start_up(double rate, const std::vector<double> &times) const {
  Readings rows = history(Given::rate, piecewise_constant(rate, HUGE_VAL), times);
  for (Reading &row : rows)
    row["rate"] = rate;
  return rows;
}

Readings Protocols::creep(double stress, double release, const std::vector<double> &times) const {
  Readings rows = history(Given::stress, piecewise_constant(stress, release), times);
  for (Reading &row : rows) {
    row["stress"] = stress;
    row["compliance"] = row["strain"] / stress;
  }
  return rows;
}

Readings Protocols::step_strain(double strain, const std::vector<double> &times) const {
  Readings rows = history(Given::strain, piecewise_constant(strain, HUGE_VAL), times);
  for (Reading &row : rows)
    row["strain"] = strain;
  return rows;
}

Readings Protocols::loop(double peak_rate, double ramp_time) const {
  TimeFunction ramps;
  ramps.value = [=](const Real &time) { return peak_rate * (1 - abs(time / ramp_time - 1)); };
  ramps.peaks = {ramp_time};
  std::vector<double> times;
  for (unsigned i = 1; i < 2 * points_on_a_ramp; ++i)
    times.push_back(ramp_time * i / points_on_a_ramp);
  Readings rows = history(Given::rate, ramps, times);
  for (Reading &row : rows)
    row["peak_rate"] = peak_rate;
  return rows;
}

/// The points lie midway between even phases, so that none is where a yield stress changes its
/// sign. The strain's harmonics are taken from the rate, which has no drift.
Protocols::Cycle Protocols::large_oscillation(Given given, double omega, double amplitude) const {
  const bool is_stress = given == Given::stress;
  Sample sample(fluid, specimen, is_shear, {is_stress ? omega : omega * amplitude, amplitude});
  const auto turn = [&](double from, double to) {
    const auto load = [&](double time) {
      const double phase = from + omega * time;
      return amplitude * (is_stress ? std::sin(phase) : omega * std::cos(phase));
    };
    sample.drive(is_stress ? Control::stress : Control::rate, load, (to - from) / omega);
  };
  sample.reach_cycle([&] {
    for (unsigned quarter = 0; quarter < 4; ++quarter)
      turn(quarter * M_PI_2, (quarter + 1) * M_PI_2);
  });

  const Reading inputs = {{"frequency", omega},
                          {is_stress ? "stress_amplitude" : "amplitude", amplitude}};
  Cycle cycle = {inputs, {}};
  std::array<std::complex<double>, highest_harmonic + 1> sums = {};
  double reached = 0;
  for (unsigned i = 0; i < points_on_a_cycle; ++i) {
    const double phase = 2 * M_PI * (i + 0.5) / points_on_a_cycle;
    turn(std::exchange(reached, phase), phase);
    Reading &point = cycle.points.emplace_back(completed(sample.reading(), inputs));
    point["time"] = phase / omega;
    for (unsigned n = 1; n <= highest_harmonic; n += 2)
      sums[n] += (is_stress ? point["rate"] / (n * omega) : point["stress"]) *
                 std::polar(2 / (amplitude * points_on_a_cycle), n * phase);
    cycle.harmonics["mean_N1"] += point["N1"] / points_on_a_cycle;
  }
  double mean_strain = 0;
  for (Reading &point : cycle.points)
    mean_strain += point["strain"] / points_on_a_cycle;
  for (Reading &point : cycle.points)
    point["strain"] -= mean_strain;
  for (unsigned n = 1; n <= highest_harmonic; n += 2) {
    const std::string kind = is_stress ? "compliance" : "modulus",
                      name = kind + (n > 1 ? "_" + std::to_string(n) : "");
    cycle.harmonics["storage_" + name] = is_stress ? sums[n].real() : sums[n].imag();
    cycle.harmonics["loss_" + name] = is_stress ? sums[n].imag() : sums[n].real();
  }
  cycle.harmonics["third_harmonic"] = std::abs(sums[3]) / std::abs(sums[1]);
  return cycle;
}

} // namespace convecta
