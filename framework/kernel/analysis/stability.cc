#include "analysis/stability.h"

#include "analysis/arnoldi.h"
#include "analysis/linearization.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <random>

namespace convecta::internal {
namespace {

/// With these, x has no rate, and a change of it has `factor` times itself.
void set_rate_factor(System &system, const Values &x, double factor) {
  RateFormula rate = {factor, x};
  for (double &offset : rate.offset)
    offset *= -factor;
  system.set_rate(std::move(rate));
}

double largest_entry(const std::vector<double> &values) {
  return ranks::max(std::accumulate(values.begin(), values.end(), 0.0,
                                    [](double a, double b) { return std::max(a, std::abs(b)); }));
}

/// The difference of two Jacobians, with a factor at which neither part drowns the other.
void find_mass(System &system, const Values &x, const Origin &origin, SparseMatrix &mass) {
  const auto jacobian = [&](double factor) {
    set_rate_factor(system, x, factor);
    system.linearize(x, System::Method::newton, mass, nullptr);
    return mass.values;
  };
  jacobian(1); // The pattern gets room for all couplings.
  const std::vector<double> steady = jacobian(0);
  const auto difference = [&](double factor) {
    jacobian(factor);
    for (std::size_t k = 0; k < steady.size(); ++k)
      mass.values[k] = (mass.values[k] - steady[k]) / factor;
    return largest_entry(mass.values);
  };
  const double size = difference(1e12);
  if (size == 0)
    throw InputError(origin, "No equation of this case has a time derivative.");
  difference(largest_entry(steady) / size);
}

} // namespace

StabilitySettings::StabilitySettings(Section &section, const Scope &scope)
    : origin(section.origin) {
  require_arpack(origin);
  Reader reader(section, scope);
  Parameters in(reader);
  n_modes = in.integer("Modes", "How many eigenvalues to report. A complex pair counts once.", 4,
                       between(1, 200));
  shift = in.number("Shift", "1/s", "They are sought around this growth rate.", 0);
  finds_onset = in.flag(
      "Find onset",
      "Go on to the value of the continued constant at which the first mode is neutral.", false);
  section.reject_unread();
}

std::vector<Mode> find_modes(const StabilitySettings &settings, Level &level, Log &log) {
  const Log::Stopwatch stopwatch(log, "stability");
  System &system = *level.system;
  const Layout &layout = level.discretization->layout();
  system.set_transient(true);
  SparseMatrix mass(*level.discretization, FieldSet(system.model->fields.size(), 1));
  find_mass(system, level.x, settings.origin, mass);
  set_rate_factor(system, level.x, settings.shift);
  Factorization factors(system, level.x, settings.origin);
  if (!factors.renew(system, level.x))
    throw RunError("The Jacobian is singular at this Stability/Shift. Choose another.");

  const Values sizes = level.discretization->per_unknown(factors.scales());
  const auto completed = [&](Values v) {
    std::transform(v.begin(), v.end(), sizes.begin(), v.begin(), std::multiplies());
    v.resize(layout.size());
    layout.update_ghosts(v);
    system.constraints.apply_to_change(v);
    return v;
  };
  const auto apply = [&](const Values &v) {
    Values image = factors.correction(system, mass.times(completed(v)));
    image.resize(layout.n_owned);
    for (std::size_t i = 0; i < image.size(); ++i)
      image[i] /= -sizes[i];
    return image;
  };
  // Two products rid the start of what the constraints forbid.
  std::mt19937 generator(ranks::mine());
  Values start(layout.n_owned);
  std::generate(start.begin(), start.end(), [&] { return std::normal_distribution()(generator); });
  std::vector<Mode> modes = largest_modes(apply, apply(apply(start)), 2 * settings.n_modes);
  system.set_rate({});
  system.set_transient(false);

  double largest = 0;
  for (const Mode &mode : modes)
    largest = std::max(largest, std::abs(mode.eigenvalue));
  // An equation with no rate has an infinite eigenvalue.
  modes.erase(
      std::remove_if(modes.begin(), modes.end(),
                     [&](const Mode &mode) { return std::abs(mode.eigenvalue) < 1e-13 * largest; }),
      modes.end());
  for (Mode &mode : modes) {
    mode.eigenvalue = settings.shift - 1.0 / mode.eigenvalue;
    mode.real = completed(mode.real);
    if (mode.eigenvalue.imag() != 0)
      mode.imaginary = completed(mode.imaginary);
    mode.eigenvalue.imag(std::abs(mode.eigenvalue.imag()));
  }
  std::sort(modes.begin(), modes.end(),
            [](const Mode &a, const Mode &b) { return a.eigenvalue.real() > b.eigenvalue.real(); });
  modes.resize(std::min<std::size_t>(modes.size(), settings.n_modes));
  system.findings.eigenvalues.clear();
  for (const Mode &mode : modes) {
    system.findings.eigenvalues.push_back(mode.eigenvalue);
    log.line(formatted("       growth rate %16.9g   frequency %.9g", mode.eigenvalue.real(),
                       mode.eigenvalue.imag() / (2 * M_PI)));
  }
  return modes;
}

} // namespace convecta::internal
