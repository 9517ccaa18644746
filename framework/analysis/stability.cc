#include "analysis/stability.h"

#include "analysis/linearization.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

#include <mpi.h>

#include <arpack/parpack.h>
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

/// Its vectors are the unknowns of this rank, and one more entry, since ARPACK needs at least one.
class Arnoldi {
public:
  using Operator = std::function<Values(const Values &)>;

  Arnoldi(const Layout &layout, unsigned n_wanted)
      : n(static_cast<int>(layout.n_owned) + 1), n_wanted(static_cast<int>(n_wanted)),
        n_vectors(std::max(2 * this->n_wanted + 1, 30)),
        basis(static_cast<std::size_t>(n) * n_vectors) {}

  /// The largest eigenvalues, with their vectors.
  std::vector<Mode> solve(const Operator &apply, Values start) {
    const MPI_Fint all = MPI_Comm_c2f(MPI_COMM_WORLD);
    const double tolerance = 1e-11;
    const int most_restarts = 100, n_work = 3 * n_vectors * (n_vectors + 2);
    std::array<int, 14> controls = {1, 0, most_restarts, 1, 0, 0, 1}, places = {};
    std::vector<double> vectors(3 * static_cast<std::size_t>(n)), work(n_work);
    start.resize(n);
    int request = 0, status = 1;
    for (;;) {
      pdnaupd_c(all, &request, "I", n, "LM", n_wanted, tolerance, start.data(), n_vectors,
                basis.data(), n, controls.data(), places.data(), vectors.data(), work.data(),
                n_work, &status);
      if (std::abs(request) != 1)
        break;
      const Values image = apply(Values(&vectors[places[0] - 1], &vectors[places[0] - 1] + n - 1));
      *std::copy(image.begin(), image.end(), &vectors[places[1] - 1]) = 0;
    }
    std::vector<int> chosen(n_vectors);
    std::vector<double> real(n_vectors), imaginary(n_vectors),
        more_work(3 * static_cast<std::size_t>(n_vectors));
    if (status >= 0 && controls[4] > 0)
      pdneupd_c(all, 1, "A", chosen.data(), real.data(), imaginary.data(), basis.data(), n, 0, 0,
                more_work.data(), "I", n, "LM", n_wanted, tolerance, start.data(), n_vectors,
                basis.data(), n, controls.data(), places.data(), vectors.data(), work.data(),
                n_work, &status);
    if (status < 0 || controls[4] == 0)
      throw RunError(formatted("ARPACK found no eigenvalue, with the status %d. Try another "
                               "Stability/Shift, or fewer Modes.",
                               status));

    std::vector<Mode> modes;
    for (int k = 0; k < controls[4]; ++k) {
      modes.push_back({{real[k], imaginary[k]}, column(k), {}});
      if (imaginary[k] != 0)
        modes.back().imaginary = column(++k);
    }
    return modes;
  }

private:
  Values column(int k) const {
    const double *first = &basis[static_cast<std::size_t>(k) * n];
    return {first, first + n - 1};
  }

  int n, n_wanted, n_vectors;
  std::vector<double> basis;
};

} // namespace

StabilitySettings::StabilitySettings(Section &section, const Scope &scope)
    : origin(section.origin) {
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
  std::vector<Mode> modes = Arnoldi(layout, 2 * settings.n_modes).solve(apply, apply(apply(start)));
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
