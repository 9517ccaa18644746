// The eigenvalues of  J v + lambda M v = 0,  where M is the derivative of the equations by the
// rates. ARPACK finds those nearest to a shift s, as the largest of  (J + s M)^-1 M.
#include "arnoldi.h"

#include <convecta/advanced/analysis.h>
#include <convecta/advanced/errors.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <cmath>
#include <random>

namespace convecta::analyses {
namespace {

/// An equation with no rate has an infinite eigenvalue, whose inverse is about this share of the
/// largest.
constexpr double infinite_mode_share = 1e-13;

/// The search for an onset, in shares of the size of the constant.
constexpr double first_onset_step = 0.01, onset_tolerance = 1e-6;
constexpr unsigned most_onset_steps = 30;

class Stability : public Analysis {
public:
  explicit Stability(Parameters &in)
      : n_modes(in.integer("Modes", "How many eigenvalues to report. A complex pair counts once.",
                           4, between(1, 200))),
        shift(in.number("Shift", "1/s", "They are sought around this growth rate.", 0)),
        finds_onset(in.flag(
            "Find onset",
            "Go on to the value of the continued constant at which the first mode is neutral.",
            false)),
        reject(in.objection("")) {
    if (!has_arpack)
      reject("This build lacks ARPACK. Install its parallel library (in Debian, libparpack2-dev) "
             "and build again.");
  }

  void check(SteadyProblem &problem) override {
    const std::optional<ContinuedConstant> constant = problem.continued_constant();
    if (finds_onset && !(constant && constant->is_natural))
      reject("Find onset needs a natural Solver/Continuation, which names the constant.");
    publish(problem);
  }

  void examine(SteadyProblem &problem) override {
    problem.timed("stability", [&] { modes = find_modes(problem); });
    for (const Mode &mode : modes)
      problem.log(formatted("       growth rate %16.9g   frequency %.9g", mode.eigenvalue.real(),
                            mode.frequency()));
    publish(problem);
  }

  /// Finds the onset by secants on the growth rate. The Jacobian is singular there, so they stop
  /// just short.
  void extend(SteadyProblem &problem) override {
    if (!finds_onset)
      return;
    const ContinuedConstant constant = problem.continued_constant().value();
    const double size = std::max(std::abs(constant.value), std::abs(constant.start));
    if (modes.empty())
      examine(problem);
    double value = constant.value, change = first_onset_step * size;
    for (unsigned step = 0; std::abs(change) > onset_tolerance * size; ++step) {
      if (step == most_onset_steps || !std::isfinite(change))
        throw RunError("No onset was found. Give the constant a value nearer to it.");
      const double before = modes.at(0).eigenvalue.real();
      value += change;
      problem.solve_at(value);
      const double growth = modes.at(0).eigenvalue.real(),
                   limit = std::max(std::abs(value), 0.1 * size) / 2;
      change = std::clamp(change * growth / (before - growth), -limit, limit);
    }
    problem.log(formatted("The onset is at %s = %.9g", constant.name.c_str(), value));
  }

  /// ParaView's time is the number of the mode, and a half more for an imaginary part.
  void conclude(SteadyProblem &problem) override {
    if (modes.empty())
      return;
    std::vector<std::vector<std::string>> rows;
    std::vector<std::pair<double, Unknowns>> frames;
    for (const Mode &mode : modes) {
      const std::size_t number = rows.size() + 1;
      rows.push_back({std::to_string(number), formatted("%.9g", mode.eigenvalue.real()),
                      formatted("%.9g", mode.frequency())});
      frames.emplace_back(number, mode.real);
      if (mode.eigenvalue.imag() != 0)
        frames.emplace_back(static_cast<double>(number) + 0.5, mode.imaginary);
    }
    problem.write_frames("modes", frames);
    problem.report_table("Stability", {"mode", "growth rate", "frequency"}, rows);
    problem.report_fields("The first mode", modes[0].real);
  }

private:
  /// As Solution::eigenvalue reads them. Those that were not found are NaN.
  void publish(SteadyProblem &problem) const {
    std::vector<double> parts;
    for (const Mode &mode : modes)
      parts.insert(parts.end(), {mode.eigenvalue.real(), mode.eigenvalue.imag()});
    parts.resize(2 * n_modes, NAN);
    problem.publish("eigenvalues", parts);
  }

  /// The fastest to grow first. ARPACK sees the unknowns over the scales of their fields.
  std::vector<Mode> find_modes(SteadyProblem &problem) const {
    Equations &equations = problem.equations();
    const std::function<Unknowns(const Unknowns &)> mass =
        equations.mass_matrix(problem.solution());
    if (!mass)
      reject("No equation of this case has a time derivative.");
    const std::unique_ptr<JacobianFactors> factors = problem.new_factors();
    if (!factors->renew(equations, problem.solution(), shift))
      throw RunError("The Jacobian is singular at this Stability/Shift. Choose another.");

    const Unknowns sizes = problem.per_unknown(factors->scales());
    const auto unscaled = [&](std::vector<double> v) {
      std::transform(v.begin(), v.end(), sizes.begin(), v.begin(), std::multiplies());
      return equations.completed_change(std::move(v));
    };
    const auto apply = [&](const std::vector<double> &v) {
      Unknowns image = factors->correction(mass(unscaled(v)));
      image.resize(problem.n_owned());
      for (std::size_t i = 0; i < image.size(); ++i)
        image[i] /= -sizes[i];
      return image;
    };
    // Two products rid the start of what the constraints forbid.
    std::mt19937 generator(ranks::mine());
    std::vector<double> start(problem.n_owned());
    std::generate(start.begin(), start.end(),
                  [&] { return std::normal_distribution()(generator); });
    std::vector<Mode> found = finite_ones(largest_modes(apply, apply(apply(start)), 2 * n_modes));

    for (Mode &mode : found) {
      mode.eigenvalue = shift - 1.0 / mode.eigenvalue;
      mode.real = unscaled(mode.real);
      if (mode.eigenvalue.imag() != 0)
        mode.imaginary = unscaled(mode.imaginary);
      mode.eigenvalue.imag(std::abs(mode.eigenvalue.imag()));
    }
    std::sort(found.begin(), found.end(), [](const Mode &a, const Mode &b) {
      return a.eigenvalue.real() > b.eigenvalue.real();
    });
    found.resize(std::min(found.size(), n_modes));
    return found;
  }

  static std::vector<Mode> finite_ones(std::vector<Mode> inverted) {
    double largest = 0;
    for (const Mode &mode : inverted)
      largest = std::max(largest, std::abs(mode.eigenvalue));
    const auto is_infinite = [&](const Mode &mode) {
      return std::abs(mode.eigenvalue) < infinite_mode_share * largest;
    };
    inverted.erase(std::remove_if(inverted.begin(), inverted.end(), is_infinite), inverted.end());
    return inverted;
  }

  std::size_t n_modes;
  double shift;
  bool finds_onset;
  std::function<void(const std::string &why)> reject;
  std::vector<Mode> modes; ///< Of the last row.
};

CONVECTA_PLUGIN(Stability, "stability", "How small disturbances of a steady state grow or swing.");

} // namespace
} // namespace convecta::analyses
