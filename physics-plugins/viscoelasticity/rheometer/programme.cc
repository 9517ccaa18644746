#include "programme.h"

namespace convecta {
namespace {

using Names = std::vector<std::string>;

constexpr unsigned points_of_a_history = 200;

/// The powers of 10^(1 / per_decade) that cover a range.
std::vector<double> decades(double from, double to, double per_decade) {
  std::vector<double> values;
  for (long i = std::lround(std::floor(per_decade * std::log10(from) + 1e-9));
       values.empty() || values.back() < to * (1 - 1e-9); ++i)
    values.push_back(std::pow(10, static_cast<double>(i) / per_decade));
  return values;
}

std::vector<double> read_list(Setup &setup, const std::string &name, const std::string &unit,
                              const std::string &help) {
  std::vector<double> values = setup.numbers(name, unit, help, 0, "", positive);
  std::sort(values.begin(), values.end());
  return values;
}

/// With the normal stresses of a shear flow, and the fields.
Curve new_curve(const std::string &name, const Names &inputs, const Names &outputs, bool is_shear,
                const Names &fields) {
  Curve curve = {name, inputs, {}, static_cast<unsigned>(inputs.size())};
  for (const Names &more : {outputs, is_shear ? Names{"N1", "N2"} : Names(), fields})
    for (const std::string &column : more)
      if (std::count(curve.columns.begin(), curve.columns.end(), column) == 0)
        curve.columns.push_back(column);
  return curve;
}

void add_rows(Curve &curve, const Readings &readings) {
  for (const Reading &reading : readings) {
    std::vector<double> &row = curve.rows.emplace_back();
    for (const std::string &column : curve.columns)
      row.push_back(reading.count(column) > 0 ? reading.at(column) : NAN);
  }
}

} // namespace

Programme::Programme(Setup &setup) {
  const std::string usual = " By default around the relaxation times.";
  rates = read_list(setup, "Rates", "1/s", "Of steady shear and extension." + usual);
  start_up_rates =
      read_list(setup, "Start-up rates", "1/s", "Of shear and extension from rest." + usual);
  times = read_list(setup, "Times", "s", "Since the start of a test." + usual);
  frequencies = read_list(setup, "Frequencies", "rad/s", "Of oscillation." + usual);
  amplitudes = read_list(setup, "Amplitudes", "", "Of the strain, in large oscillation.");
  stress_amplitudes = read_list(setup, "Stress amplitudes", "Pa", "The same, for a given stress.");
  creep_stresses = read_list(setup, "Creep stresses", "Pa", "Each is put on at once, and held.");
  creep_time = setup.optional_number("Creep time", "s", "Then the recovery starts.", positive);
  step_strains = read_list(setup, "Step strains", "", "Each is put on at once, and held.");
  loop_rates = read_list(setup, "Loop rates", "1/s", "The peaks of thixotropic loops.");
  loop_time = setup.optional_number("Loop time", "s", "From rest to the peak.", positive);
  const bool has_history =
      !setup.text("History", "An expression in t, such as a table.", "").empty();
  const Names kinds = {"rate", "strain", "stress"};
  const std::string kind = setup.choice("History of", "What that gives.", kinds);
  history_of = static_cast<Given>(std::find(kinds.begin(), kinds.end(), kind) - kinds.begin());
  end_time = setup.optional_number("History time", "s", "Its end, in place of Times.", positive);
  is_shear = setup.choice("Deformation", "In large oscillation, creep, steps, loops and a History.",
                          {"shear", "extension"}) == "shear";

  setup.require(!creep_time || !creep_stresses.empty(), "Creep time", "This needs Creep stresses.");
  setup.require(loop_time.has_value() != loop_rates.empty(), "Loop time",
                "Give both Loop rates and Loop time.");
  setup.require(has_history ? end_time || !times.empty() : !end_time, "History time",
                "Give a History together with this or with Times.");
  if (has_history)
    history.emplace(setup, "History", end_time ? *end_time : times.back());
}

Programme::Samples Programme::samples_for(const Fluid &fluid, Specimen &specimen) const {
  Sample sample(fluid, specimen, true, {1});
  const auto [shortest, longest] = sample.time_scales();
  const auto or_else = [](const std::vector<double> &given, const std::vector<double> &usual) {
    return given.empty() ? usual : given;
  };
  const std::vector<double> wide = decades(1e-2 / longest, 1e2 / shortest, 5);
  return {or_else(rates, wide),
          or_else(start_up_rates, decades(0.1 / longest, 10 / longest, 1)),
          or_else(times, decades(1e-2 * shortest, 10 * longest, 10)),
          or_else(frequencies, wide),
          or_else(frequencies, {1 / longest}),
          sample.field_names()};
}

void Programme::add_transients(const Protocols &tests, const Samples &samples,
                               std::vector<Curve> &curves) const {
  const auto begin = [&](const std::string &name, const Names &inputs, const Names &outputs) {
    return &curves.emplace_back(new_curve(name, inputs, outputs, is_shear, samples.fields));
  };
  if (!creep_stresses.empty()) {
    std::vector<double> ages = samples.times;
    if (creep_time && times.empty()) {
      ages.erase(std::lower_bound(ages.begin(), ages.end(), *creep_time), ages.end());
      ages.push_back(*creep_time);
      for (const double age : samples.times)
        ages.push_back(*creep_time + age);
    }
    Curve *curve = begin("creep", {"stress", "time"}, {"strain", "compliance", "rate"});
    for (const double stress : creep_stresses)
      add_rows(*curve, tests.creep(stress, creep_time.value_or(HUGE_VAL), ages));
  }
  if (!step_strains.empty()) {
    Curve *curve = begin("step strain", {"strain", "time"}, {"stress", "relaxation_modulus"});
    for (const double strain : step_strains)
      add_rows(*curve, tests.step_strain(strain, samples.times));
  }
  if (loop_time) {
    Curve *curve = begin("loop", {"peak_rate", "time"}, {"rate", "strain", "stress", "viscosity"});
    curve->abscissa = "rate";
    for (const double rate : loop_rates)
      add_rows(*curve, tests.loop(rate, *loop_time));
  }
  if (history) {
    std::vector<double> ages = end_time ? std::vector<double>() : times;
    for (unsigned i = 1; end_time && i <= points_of_a_history; ++i)
      ages.push_back(*end_time * i / points_of_a_history);
    add_rows(*begin("history", {"time"}, {"strain", "rate", "stress"}),
             tests.history(history_of, *history, ages));
  }
}

void Programme::add_large_oscillations(const Protocols &tests, const Samples &samples, Given given,
                                       std::vector<Curve> &curves) const {
  const bool is_stress = given == Given::stress;
  const std::string prefix = is_stress ? "stress " : "",
                    amplitude = is_stress ? "stress_amplitude" : "amplitude";
  Names outputs;
  for (const std::string order : {"", "_3", "_5", "_7"})
    for (const std::string part : {"storage_", "loss_"})
      outputs.push_back(
          std::string(part).append(is_stress ? "compliance" : "modulus").append(order));
  outputs.emplace_back("third_harmonic");
  if (is_shear)
    outputs.emplace_back("mean_N1");
  Curve harmonics = new_curve(prefix + "harmonics", {"frequency", amplitude}, outputs, false, {});
  Curve loops = new_curve(prefix + "lissajous", {"frequency", amplitude, "time"},
                          {"strain", "rate", "stress"}, is_shear, samples.fields);
  loops.abscissa = "strain";
  for (const double omega : samples.large_frequencies)
    for (const double size : is_stress ? stress_amplitudes : amplitudes) {
      const Protocols::Cycle cycle = tests.large_oscillation(given, omega, size);
      add_rows(harmonics, {cycle.harmonics});
      add_rows(loops, cycle.points);
    }
  if (!harmonics.rows.empty())
    curves.insert(curves.end(), {harmonics, loops});
}

std::vector<Curve> Programme::run(const Fluid &fluid, Specimen &specimen) const {
  const Samples samples = samples_for(fluid, specimen);
  std::vector<Curve> curves;
  for (const bool is_steady : {true, false})
    for (const bool shears : {true, false}) {
      const Protocols tests = {fluid, specimen, shears};
      Curve &curve = curves.emplace_back(new_curve(
          std::string(is_steady ? "steady" : "start up") + (shears ? " shear" : " extension"),
          is_steady ? Names{"rate"} : Names{"rate", "time"}, {"stress", "viscosity"}, shears,
          samples.fields));
      for (const double rate : is_steady ? samples.rates : samples.start_up_rates)
        add_rows(curve,
                 is_steady ? Readings{tests.steady(rate)} : tests.start_up(rate, samples.times));
    }
  const Protocols tests = {fluid, specimen, is_shear};
  add_rows(curves.emplace_back(new_curve("oscillation", {"frequency"},
                                         {"storage_modulus", "loss_modulus", "complex_viscosity"},
                                         false, {})),
           tests.small_oscillation(samples.frequencies));
  add_large_oscillations(tests, samples, Given::strain, curves);
  add_large_oscillations(tests, samples, Given::stress, curves);
  add_transients(tests, samples, curves);
  return curves;
}

} // namespace convecta
