#include "spectrum.h"

#include "measured_tests.h"

#include <convecta/advanced/least_squares.h>
#include <convecta/advanced/text.h>

#include <complex>

namespace convecta {
namespace {

constexpr unsigned most_modes = 30;

/// Each mode is a field of a flow, so none is added to improve on this scatter.
constexpr double sufficient_scatter = 5e-3;

constexpr double greatest_linear_strain = 0.1, widest_temperatures = 3;

/// A time may lie this far beyond those of the measurements, before it is held back.
constexpr double reach_beyond_window = 30;

struct Datum {
  enum Kind { storage, loss, magnitude, relaxation } kind;
  double time, modulus; ///< The time is the inverse of a frequency.
};

struct MaxwellMode {
  double modulus, time;
};

class SpectrumFit {
public:
  SpectrumFit(std::vector<Datum> all, double solvent) : data(std::move(all)), solvent(solvent) {
    for (const Datum &datum : data) {
      shortest = std::min(shortest, datum.time);
      longest = std::max(longest, datum.time);
    }
  }

  struct Result {
    std::vector<MaxwellMode> modes = {};
    double scatter = HUGE_VAL;
    std::vector<double> deviations = {}; ///< Relative, of each modulus and time.
  };

  /// The best from several first guesses: even times, and those of fewer modes with one more.
  Result improve(const Result &fewer) const {
    const std::size_t n = fewer.modes.size() + 1;
    std::vector<MaxwellMode> even;
    for (std::size_t k = 0; k < n; ++k)
      even.push_back(guess(shortest * std::pow(longest / shortest, (0.5 + static_cast<double>(k)) /
                                                                       static_cast<double>(n)),
                           1));
    Result best = solve(even);
    for (std::size_t k = 0; n > 1 && k < n; ++k) {
      std::vector<MaxwellMode> start = fewer.modes;
      const double below = k > 0 ? start[k - 1].time : shortest / 3,
                   above = k + 1 < n ? start[k].time : 3 * longest;
      start.push_back(guess(std::sqrt(below * above), 0.3));
      if (const Result other = solve(start); other.scatter < best.scatter)
        best = other;
    }
    return best;
  }

  /// Schwarz's criterion, which charges each mode for its two numbers.
  double cost(const Result &result) const {
    const auto n = static_cast<double>(data.size());
    return 2 * n * std::log(result.scatter) +
           2 * static_cast<double>(result.modes.size()) * std::log(n);
  }

  const std::vector<Datum> data;

private:
  /// A share of the loss or relaxation modulus that is nearest in time.
  MaxwellMode guess(double time, double share) const {
    const auto distance = [&](const Datum &datum) {
      return std::abs(std::log(datum.time / time)) + (datum.kind == Datum::storage ? 1 : 0);
    };
    const auto is_nearer = [&](const Datum &a, const Datum &b) {
      return distance(a) < distance(b);
    };
    return {share * std::min_element(data.begin(), data.end(), is_nearer)->modulus, time};
  }

  double predicted(const Datum &datum, const std::vector<MaxwellMode> &modes) const {
    std::complex<double> sum(0, datum.kind == Datum::relaxation ? 0 : solvent / datum.time);
    for (const auto &[modulus, time] : modes) {
      const double x = time / datum.time;
      sum += datum.kind == Datum::relaxation ? modulus * std::exp(-1 / x)
                                             : modulus * x / (1 + x * x) * std::complex(x, 1.0);
    }
    return datum.kind == Datum::loss        ? sum.imag()
           : datum.kind == Datum::magnitude ? std::abs(sum)
                                            : sum.real();
  }

  Result solve(const std::vector<MaxwellMode> &start) const {
    // Differences are taken relative to a parameter, so the logarithms are kept away from zero.
    constexpr double offset = 20;
    const auto modes_at = [&](const std::vector<double> &x) {
      std::vector<MaxwellMode> modes = start;
      for (std::size_t k = 0; k < modes.size(); ++k) {
        modes[k].modulus *= std::exp(x[2 * k] - offset);
        modes[k].time *= std::exp(x[2 * k + 1] - offset);
      }
      return modes;
    };
    const auto errors = [&](const std::vector<double> &x) {
      const std::vector<MaxwellMode> modes = modes_at(x);
      std::vector<double> result;
      result.reserve(data.size() + modes.size());
      for (const Datum &datum : data)
        result.push_back(std::log(predicted(datum, modes) / datum.modulus + 1e-300));
      for (const MaxwellMode &mode : modes)
        result.push_back(std::max(
            0.0,
            std::log(std::max(mode.time / longest, shortest / mode.time) / reach_beyond_window)));
      return result;
    };
    const LeastSquares best(errors, std::vector<double>(2 * start.size(), offset));
    const std::vector<MaxwellMode> modes = modes_at(best.parameters);
    std::multimap<double, std::size_t> order;
    for (std::size_t k = 0; k < modes.size(); ++k)
      order.emplace(modes[k].time, k);
    const auto n = static_cast<double>(data.size()), p = static_cast<double>(modes.size());
    Result result = {{}, best.scatter * std::sqrt((n - p) / n) + 1e-15};
    for (const auto &[time, k] : order) {
      result.modes.push_back(modes[k]);
      for (const std::size_t i : {2 * k, 2 * k + 1})
        result.deviations.push_back(best.unit_deviations[i] * (best.scatter + 1e-15));
    }
    return result;
  }

  double solvent, shortest = HUGE_VAL, longest = 0;
};

void add_data(const Curve &curve, const std::vector<double> &row, std::vector<Datum> &data) {
  const auto value = [&](const std::string &name) {
    return row[measured_tests::place_of(curve, name)];
  };
  const auto add = [&](const Datum &datum) {
    if (datum.modulus > 0)
      data.push_back(datum);
  };
  if (curve.name == "oscillation") {
    const double time = 1 / value("frequency");
    add({Datum::storage, time, value("storage_modulus")});
    add({Datum::loss, time, value("loss_modulus")});
    add({Datum::magnitude, time, value("complex_viscosity") / time});
  } else if (curve.name == "step strain" &&
             std::abs(value("strain")) <= greatest_linear_strain * 1.02) {
    add({Datum::relaxation, value("time"), value("relaxation_modulus")});
    add({Datum::relaxation, value("time"), value("stress") / value("strain")});
  }
}

SpectrumFit::Result choose_modes(const SpectrumFit &fit, unsigned wanted) {
  SpectrumFit::Result last, best;
  for (unsigned n = 1; n <= (wanted > 0 ? wanted : most_modes) && 2UL * n < fit.data.size(); ++n) {
    last = fit.improve(last);
    if (wanted > 0 || n == 1 || fit.cost(last) < fit.cost(best))
      best = last;
    if (wanted == 0 && (best.scatter < sufficient_scatter || n >= best.modes.size() + 2))
      break;
  }
  return best;
}

} // namespace

Spectrum::Spectrum(Setup &setup, const Fluid &fluid)
    : fluid(fluid), object(setup.objection("Fitted modes")) {
  const std::string text = setup.text(
      "Fitted modes", "A number, or `automatic`. A fit first finds the Polymer's spectrum.", "");
  if (text.empty())
    return;
  const bool is_automatic = folded(text) == "automatic" || folded(text) == "auto";
  const double count = is_automatic ? 0 : setup.number_within("Fitted modes", text);
  setup.require(is_automatic || (count >= 1 && count <= most_modes && count == std::floor(count)),
                "Fitted modes",
                formatted("Give a whole number from 1 to %u, or automatic.", most_modes));
  setup.require(fluid.kinetics.has_value(), "Fitted modes",
                "The material needs a subsection Polymer.");
  n_modes = static_cast<unsigned>(count);
}

void Spectrum::find(Specimen &specimen, const std::vector<Curve> &curves,
                    Experiment::DataReduction &reduction) const {
  if (!n_modes)
    return;
  std::vector<Datum> data;
  double coldest = HUGE_VAL, warmest = -HUGE_VAL;
  for (const Curve &curve : curves)
    for (const std::vector<double> &row : curve.rows) {
      const std::size_t before = data.size();
      add_data(curve, row, data);
      if (data.size() > before && measured_tests::has_temperature(curve)) {
        coldest = std::min(coldest, row[0]);
        warmest = std::max(warmest, row[0]);
      }
    }
  if (data.size() <= 2UL * std::max(*n_modes, 1U))
    object("This needs more than two values for each mode, from oscillation or from a step strain "
           "of at most 0.1.");
  if (warmest - coldest > widest_temperatures)
    object("The measurements are at several temperatures. Give a Master temperature too.");

  fluid.set_conditions(specimen, (coldest + warmest) / 2);
  fluid.least_rate = 1e-9;
  const double solvent = fluid.solvent(specimen.point()).value(),
               shift = fluid.laws.all[0]->shift_factor(specimen.point()).value();
  if (!std::isfinite(solvent + shift))
    fluid.object_to_temperature("The material depends on it, and the measurements do not give it.");
  const SpectrumFit::Result best = choose_modes(SpectrumFit(data, solvent), *n_modes);

  Curve table = {"spectrum", {"relaxation_time", "modulus", "viscosity"}};
  std::vector<std::string> viscosities, times, open;
  for (const auto &[modulus, time] : best.modes) {
    table.rows.push_back({time / shift, modulus, modulus * time / shift});
    times.push_back(formatted("%.7g", time / shift));
    viscosities.push_back(formatted("%.7g", modulus * time / shift));
    if (const std::size_t k = times.size() - 1;
        !(std::max(best.deviations[2 * k], best.deviations[2 * k + 1]) < 1))
      open.push_back(std::to_string(k + 1));
  }
  const std::string path = fluid.kinetics->differential != nullptr ? "Polymer/" : "Polymer/Memory/";
  reduction.material_entries = {{path + "Viscosity", joined(viscosities)},
                                {path + "Relaxation time", joined(times)}};
  reduction.tables.push_back(table);
  reduction.remarks.push_back(formatted("A spectrum of %zu meets %zu moduli within %.2g %%.",
                                        best.modes.size(), data.size(), 100 * best.scatter));
  if (!open.empty())
    reduction.warnings.push_back(
        "The data do not determine these modes of the spectrum: " + joined(open) + ".");
}

} // namespace convecta
