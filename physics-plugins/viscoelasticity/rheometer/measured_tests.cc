#include "measured_tests.h"

#include "protocols.h"

namespace convecta::measured_tests {
namespace {

/// Straight lines through the rows, which have a time and a value from the column `first` on. A
/// time that is listed twice is a jump.
TimeFunction polygon_of(const std::vector<std::vector<double> *> &rows, std::size_t first) {
  TimeFunction function;
  std::vector<double> times, values;
  for (const std::vector<double> *row : rows) {
    if (!times.empty() && (*row)[first] == times.back())
      function.breaks.push_back({times.back(), std::nextafter(times.back(), HUGE_VAL)});
    times.push_back((*row)[first]);
    values.push_back((*row)[first + 1]);
  }
  function.value = [times, values](const Real &time) -> Real {
    const std::size_t i =
        std::lower_bound(times.begin(), times.end(), time.value()) - times.begin();
    if (i == 0 || i == times.size())
      return i == 0 ? values.front() : values.back();
    return values[i] + (values[i - 1] - values[i]) * (times[i] - time) / (times[i] - times[i - 1]);
  };
  return function;
}

/// For rows that differ only from the column `varied` on, in the order of that.
Readings run_test(const Protocols &tests, const std::string &name,
                  const std::vector<std::vector<double> *> &rows, std::size_t varied) {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const std::vector<double> *row : rows)
    values.push_back((*row)[varied]);
  const double held = varied > 0 ? (*rows[0])[varied - 1] : NAN;
  if (name == "oscillation")
    return tests.small_oscillation(values);
  if (name == "creep")
    return tests.creep(held, HUGE_VAL, values);
  if (name == "step strain")
    return tests.step_strain(held, values);
  if (name == "history" || name == "stress history")
    return tests.history(name == "history" ? Given::rate : Given::stress, polygon_of(rows, varied),
                         values);
  if (name == "start up shear" || name == "start up extension")
    return tests.start_up(held, values);
  Readings readings;
  for (const double value : values)
    readings.push_back(name == "large oscillation"
                           ? tests.large_oscillation(Given::strain, held, value).harmonics
                           : tests.steady(value));
  return readings;
}

} // namespace

std::vector<Curve> forms() {
  std::vector<Curve> curves = {
      {"steady shear", {"rate", "stress", "viscosity", "N1", "N2"}},
      {"steady extension", {"extension_rate", "stress", "viscosity"}},
      {"start up shear", {"rate", "time", "stress", "viscosity", "N1", "N2"}, {}, 2},
      {"start up extension", {"extension_rate", "time", "stress", "viscosity"}, {}, 2},
      {"oscillation", {"frequency", "storage_modulus", "loss_modulus", "complex_viscosity"}},
      {"large oscillation", {"frequency", "strain", "storage_modulus", "loss_modulus"}, {}, 2},
      {"creep", {"stress", "time", "strain", "compliance"}, {}, 2},
      {"step strain", {"strain", "time", "stress", "relaxation_modulus", "N1"}, {}, 2},
      {"history", {"time", "rate", "stress", "N1", "N2"}, {}, 2, {}, "time"},
      {"stress history", {"time", "stress", "strain"}, {}, 2, {}, "time"}};
  for (Curve &curve : curves)
    curve.units = {{"temperature", "K"},
                   {"rate", "1/s"},
                   {"extension_rate", "1/s"},
                   {"time", "s"},
                   {"step_time", "s"},
                   {"frequency", "rad/s"},
                   {"strain", "1"},
                   {"stress", "Pa"},
                   {"N1", "Pa"},
                   {"N2", "Pa"},
                   {"storage_modulus", "Pa"},
                   {"loss_modulus", "Pa"},
                   {"viscosity", "Pa s"},
                   {"complex_viscosity", "Pa s"},
                   {"compliance", "1/Pa"},
                   {"relaxation_modulus", "Pa"}};
  return curves;
}

/// In this order: TRIOS and RheoCompass, rSpace, and symbols.
std::map<std::string, std::vector<std::string>> other_headings() {
  return {
      {"temperature", {"sample temperature", "temp", "T"}},
      {"rate", {"shear rate", "strain rate", "gamma dot", "γ̇", "ɣ̇"}},
      {"extension_rate",
       {"extensional rate", "extensional strain rate", "elongation rate", "elongational rate",
        "hencky rate", "hencky strain rate"}},
      {"time", {"test time", "time (sequence)", "time (sample)", "t"}},
      {"step_time", {"interval time", "time (action)"}},
      {"frequency", {"angular frequency", "ang. frequency", "omega", "ω", "freq", "w", "f"}},
      {"strain",
       {"shear strain", "oscillation strain", "strain amplitude", "complex shear strain", "γ", "ɣ",
        "γ*"}},
      {"stress",
       {"shear stress", "extensional stress", "elongational stress", "tensile stress", "τ", "σ"}},
      {"viscosity",
       {"apparent viscosity", "shear viscosity", "extensional viscosity", "elongational viscosity",
        "elongation viscosity", "eta", "η"}},
      {"N1",
       {"first normal stress difference", "1st normal stress difference", "1st norm. str. diff.",
        "N₁"}},
      {"N2", {"second normal stress difference", "2nd normal stress difference", "N₂"}},
      {"storage_modulus", {"shear modulus (elastic component)", "elastic modulus", "G'", "G′"}},
      {"loss_modulus",
       {"shear modulus (viscous component)", "viscous modulus", "G''", "G\"", "G″", "G′′"}},
      {"complex_viscosity", {"shear viscosity (complex component)", "eta*", "η*", "|η*|"}},
      {"compliance", {"creep compliance", "shear compliance", "J(t)", "J"}},
      {"relaxation_modulus", {"modulus", "G(t)"}}};
}

Curve repeat(const Fluid &fluid, Specimen &specimen, Curve curve) {
  const std::size_t varied =
      curve.abscissa.empty() ? curve.n_inputs - 1 : place_of(curve, curve.abscissa);
  std::map<std::vector<double>, std::vector<std::vector<double> *>> tests;
  for (std::vector<double> &row : curve.rows)
    tests[{row.data(), row.data() + varied}].push_back(&row);
  for (auto &[held, rows] : tests) {
    std::stable_sort(rows.begin(), rows.end(),
                     [&](const auto *a, const auto *b) { return (*a)[varied] < (*b)[varied]; });
    fluid.set_conditions(specimen, has_temperature(curve) ? held[0] : NAN);
    const bool is_shear = place_of(curve, "extension_rate") == curve.columns.size();
    const Readings readings = run_test({fluid, specimen, is_shear}, curve.name, rows, varied);
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t c = curve.n_inputs; c < curve.columns.size(); ++c)
        (*rows[i])[c] = readings[i].at(curve.columns[c]);
  }
  return curve;
}

} // namespace convecta::measured_tests
