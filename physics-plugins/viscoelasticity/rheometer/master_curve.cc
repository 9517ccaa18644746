#include "master_curve.h"

#include "measured_tests.h"

#include <convecta/advanced/least_squares.h>
#include <convecta/advanced/text.h>

namespace convecta {
namespace {

/// Temperatures that are nearer are one, and one may span no more.
constexpr double least_gap = 1, widest_span = 3;

constexpr double gas_constant = 8.314462618;

/// Curves that superpose no better than this get a warning.
constexpr double greatest_misfit = 0.1;

/// The power of a(T) that takes a column to the reference.
int shift_power(const std::string &column) {
  if (column == "rate" || column == "extension_rate" || column == "frequency")
    return 1;
  return column == "time" || column == "viscosity" || column == "complex_viscosity" ? -1 : 0;
}

/// By argument.
using Series = std::map<double, double>;

/// By the polynomial through the nearest few points.
double interpolated(const Series &series, double x, std::size_t most_points) {
  auto first = series.lower_bound(x), end = first;
  for (std::size_t n = 0; n < std::min(most_points, series.size()); ++n)
    if (first != series.begin() &&
        (end == series.end() || x - std::prev(first)->first < end->first - x))
      --first;
    else
      ++end;
  double sum = 0;
  for (auto i = first; i != end; ++i) {
    double term = i->second;
    for (auto j = first; j != end; ++j)
      term *= j == i ? 1 : (x - j->first) / (i->first - j->first);
    sum += term;
  }
  return sum;
}

/// The logarithm of each modulus or stress over that of the frequency or rate, at one temperature.
struct Isotherm {
  void add(const Curve &curve, const std::vector<double> &row) {
    sum += row[0];
    ++count;
    for (std::size_t c = 2; c < row.size(); ++c) {
      const bool is_viscosity = shift_power(curve.columns[c]) < 0;
      const double x = std::log(std::abs(row[1])), y = std::log(std::abs(row[c]));
      Series &own =
          series[curve.name + (curve.columns[c] == "viscosity" ? "stress" : curve.columns[c])];
      // A point that was measured again would make the polynomials swing.
      const auto near = own.lower_bound(x - 0.02);
      if (std::isfinite(x + y) && (near == own.end() || near->first > x + 0.02))
        own[x] = is_viscosity ? x + y : y;
    }
  }

  double temperature() const { return sum / count; }

  double sum = 0, count = 0;
  std::map<std::string, Series> series;
};

/// The mean square of the distance between two isotherms, of which b is shifted.
double misfit(const Isotherm &a, const Isotherm &b, double shift) {
  double sum = 0, count = 0;
  const auto compare = [&](const Series &points, const Series &curve, double by) {
    for (const auto &[x, y] : points)
      if (curve.size() > 1 && x + by >= curve.begin()->first && x + by <= curve.rbegin()->first) {
        sum += std::pow(interpolated(curve, x + by, 4) - y, 2);
        ++count;
      }
  };
  for (const auto &[name, series] : b.series)
    if (a.series.count(name) > 0) {
      compare(series, a.series.at(name), shift);
      compare(a.series.at(name), series, -shift);
    }
  // A few points fit well by chance.
  constexpr double fewest_points = 4;
  return count >= fewest_points ? sum / (count - fewest_points + 1) : HUGE_VAL;
}

/// A scan over all shifts, and then finer ones around the best.
double best_shift(const Isotherm &a, const Isotherm &b) {
  double best = 0, least = HUGE_VAL;
  int reach = 500;
  for (const double spacing : {5e-2, 5e-3, 5e-4, 5e-5, 5e-6, 5e-7}) {
    const double middle = best;
    for (int i = -reach; i <= reach; ++i)
      if (const double value = misfit(a, b, middle + i * spacing); value < least) {
        least = value;
        best = middle + i * spacing;
      }
    reach = 10;
  }
  return best;
}

bool has_isotherms(const Curve &curve) {
  return measured_tests::has_temperature(curve) && curve.n_inputs == 2;
}

/// From the lowest temperature up. Empty if those of one are too far apart.
std::vector<Isotherm> isotherms_of(const std::vector<Curve> &data) {
  std::multimap<double, std::pair<const Curve *, const std::vector<double> *>> rows;
  for (const Curve &curve : data)
    for (const std::vector<double> &row : curve.rows)
      if (has_isotherms(curve))
        rows.insert({row[0], {&curve, &row}});
  std::vector<Isotherm> isotherms;
  double lowest = 0, last = -HUGE_VAL;
  for (const auto &[temperature, row] : rows) {
    if (temperature - std::exchange(last, temperature) > least_gap) {
      isotherms.emplace_back();
      lowest = temperature;
    }
    if (temperature - lowest > widest_span)
      return {};
    isotherms.back().add(*row.first, *row.second);
  }
  return isotherms;
}

/// `logs` has log a by temperature.
std::vector<std::string> describe_laws(const Series &logs, double reference) {
  double product = 0, square = 0, arrhenius_error = 0;
  for (const auto &[T, log_a] : logs) {
    product += log_a * (1 / T - 1 / reference);
    square += std::pow(1 / T - 1 / reference, 2);
  }
  for (const auto &[T, log_a] : logs)
    arrhenius_error =
        std::max(arrhenius_error, std::abs(product / square * (1 / T - 1 / reference) - log_a));
  std::vector<std::string> lines = {formatted(
      "The shift factors to %g K follow arrhenius within %.2g %%, with Activation energy = %.6g.",
      reference, 100 * arrhenius_error, gas_constant * product / square)};
  if (logs.size() < 3)
    return lines;
  // The first guess has the slope of that law, and bends as little.
  const auto constants = [&](const std::vector<double> &x) {
    return std::pair(x[0] * product / square / reference / M_LN10, x[1] * reference);
  };
  const auto errors = [&](const std::vector<double> &x) {
    const auto [C1, C2] = constants(x);
    std::vector<double> result;
    for (const auto &[T, log_a] : logs)
      result.push_back(
          C2 + T > reference ? -M_LN10 * C1 * (T - reference) / (C2 + T - reference) - log_a : NAN);
    return result;
  };
  const LeastSquares wlf(errors, {1, 1});
  double wlf_error = 0;
  for (const double error : errors(wlf.parameters))
    wlf_error = std::max(wlf_error, std::abs(error));
  if (const auto [C1, C2] = constants(wlf.parameters); wlf.has_converged && C2 > 0)
    lines.push_back(formatted("They follow wlf within %.2g %%, with C1 = %.6g and C2 = %.6g.",
                              100 * wlf_error, C1, C2));
  return lines;
}

/// All shifted rows of each kind of test.
void add_master_tables(const std::vector<Curve> &data, std::vector<Curve> &tables) {
  for (const Curve &curve : data) {
    if (!has_isotherms(curve))
      continue;
    const std::string name = "master " + curve.name;
    auto table = std::find_if(tables.begin(), tables.end(),
                              [&](const Curve &one) { return one.name == name; });
    if (table == tables.end())
      table = tables.insert(table, {name, {curve.columns.begin() + 1, curve.columns.end()}});
    for (const std::vector<double> &row : curve.rows)
      table->rows.emplace_back(row.begin() + 1, row.end());
    std::stable_sort(table->rows.begin(), table->rows.end(),
                     [](const auto &a, const auto &b) { return a[0] < b[0]; });
  }
}

} // namespace

MasterCurve::MasterCurve(Setup &setup)
    : reference(setup.optional_number("Master temperature", "K",
                                      "A fit first shifts all measurements to it.", positive)),
      object(setup.objection("Master temperature")) {}

void MasterCurve::shift(std::vector<Curve> &data, Experiment::DataReduction &reduction) const {
  if (!reference)
    return;
  const std::vector<Isotherm> isotherms = isotherms_of(data);
  if (isotherms.size() < 2)
    object(
        "This needs sweeps of the frequency or the rate at two temperatures or more, each held.");

  // Over the inverse temperature, log a is nearly straight.
  Series by_inverse = {{1 / isotherms[0].temperature(), 0}};
  for (std::size_t k = 1; k < isotherms.size(); ++k) {
    const Isotherm &colder = isotherms[k - 1], &warmer = isotherms[k];
    const double shift = best_shift(colder, warmer),
                 error = std::sqrt(misfit(colder, warmer, shift));
    const std::string which =
        formatted("The curves at %.5g K and %.5g K ", colder.temperature(), warmer.temperature());
    if (std::isinf(error))
      object(which + "have no quantity in common with enough points to overlap.");
    if (error > greatest_misfit)
      reduction.warnings.push_back(which +
                                   formatted("superpose only within %.0f %%.", 100 * error));
    by_inverse[1 / warmer.temperature()] = by_inverse.at(1 / colder.temperature()) + shift;
  }
  const double lowest = isotherms[0].temperature(), highest = isotherms.back().temperature();
  const auto unscaled = [&](double T) {
    if (const std::string warning =
            formatted("The shift factor is extrapolated from the sweeps at %.5g K to %.5g K.",
                      lowest, highest);
        (T < lowest - widest_span || T > highest + widest_span) &&
        std::count(reduction.warnings.begin(), reduction.warnings.end(), warning) == 0)
      reduction.warnings.push_back(warning);
    return interpolated(by_inverse, 1 / T, 3);
  };
  const auto log_factor = [&](double T) { return unscaled(T) - unscaled(*reference); };

  Series logs;
  Curve factors = {"shift factors", {"temperature", "shift_factor"}};
  for (const Isotherm &isotherm : isotherms) {
    const double T = isotherm.temperature();
    factors.rows.push_back({T, std::exp(logs[T] = log_factor(T))});
  }
  reduction.tables.push_back(factors);
  reduction.remarks = describe_laws(logs, *reference);
  for (Curve &curve : data)
    for (std::vector<double> &row : curve.rows) {
      if (!measured_tests::has_temperature(curve))
        break;
      const double log_a = log_factor(std::exchange(row[0], *reference));
      for (std::size_t c = 1; c < row.size(); ++c)
        row[c] *= std::exp(shift_power(curve.columns[c]) * log_a);
    }
  add_master_tables(data, reduction.tables);
}

} // namespace convecta
