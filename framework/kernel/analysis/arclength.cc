#include "analysis/arclength.h"

#include "analysis/linearization.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

constexpr unsigned most_corrections = 10;

/// A state with a value of the constant, or a direction.
struct Pair {
  Values x;
  double value = 0;

  Pair plus(double factor, const Pair &other) const {
    Pair sum = {x, value + factor * other.value};
    for (std::size_t i = 0; i < x.size(); ++i)
      sum.x[i] += factor * other.x[i];
    return sum;
  }
};

struct Station {
  Pair point, tangent;
};

class Branch {
public:
  Branch(const SolverSettings &solver, const ModelFactory &factory, Level &level, Log &log)
      : settings(solver.continuation.value()), tolerance(solver.tolerance), factory(factory),
        level(level), log(log), factors(*level.system, level.x, settings.origin),
        span(settings.stops[1] - settings.stops[0]) {}

  void follow(const std::function<void(double, Effort)> &report) {
    const auto arrive = [&](const Station &station) {
      level.system = equations(station.point.value);
      level.x = adopt(*level.system, station.point.x);
      level.system->findings.folds = folds;
      log.line(formatted(" %s = %.12g", settings.constant.c_str(), station.point.value));
      report(station.point.value, std::exchange(effort, {}));
    };
    Station here = start();
    arrive(here);
    double length = settings.step;
    for (unsigned count = 0; count < settings.most_steps;) {
      const std::optional<double> end = end_passed(here.point.plus(length, here.tangent).value);
      const unsigned before = effort.nonlinear_iterations;
      const std::optional<Station> next = end ? step_to(here, *end) : step(here, length);
      if (!next || (!end && end_passed(next->point.value)) ||
          product(next->tangent, here.tangent) < 0.8) {
        if (length /= 2; length < 1e-7 * settings.step)
          throw RunError(formatted("The branch cannot be followed beyond %s = %.12g.",
                                   settings.constant.c_str(), here.point.value));
        continue;
      }
      const bool was_easy = effort.nonlinear_iterations - before <= 4;
      if (next->tangent.value * here.tangent.value < 0) {
        const Station fold = find_fold(here, *next, length);
        folds.push_back(fold.point.value);
        log.line(" A fold:");
        arrive(fold);
      }
      arrive(here = *next);
      if (end)
        return;
      widen(here.point.x);
      normalize(here.tangent, here.tangent);
      length = std::min(settings.step, was_easy ? 2 * length : length);
      ++count;
    }
    log.line("The continuation has taken its Maximum steps.");
  }

private:
  std::unique_ptr<System> equations(double value) const {
    return std::make_unique<System>(*level.discretization, factory(value));
  }

  std::optional<double> end_passed(double value) const {
    const double share = (value - settings.stops[0]) / span;
    return share < 0 || share > 1 ? std::optional(settings.stops[share < 0 ? 0 : 1]) : std::nullopt;
  }

  /// A field's range is that in space, or else its distance from the start.
  void widen(const Values &x) {
    const std::vector<double> found = field_ranges(*level.discretization, x),
                              distances =
                                  field_maxima(*level.discretization, Pair{x}.plus(-1, first).x);
    ranges.resize(found.size());
    for (std::size_t f = 0; f < found.size(); ++f)
      ranges[f] = std::max({ranges[f], found[f], distances[f], 1e-6 * factors.scales()[f]});
    sizes = level.discretization->per_unknown(ranges);
  }

  double product(const Pair &a, Pair b) const {
    const Layout &layout = level.discretization->layout();
    for (std::size_t i = 0; i < sizes.size(); ++i)
      b.x[i] /= sizes[i] * sizes[i];
    return dot_product(layout, a.x, b.x) / static_cast<double>(layout.n_global) +
           a.value * b.value / (span * span);
  }

  void normalize(Pair &direction, const Pair &like) const {
    const double factor =
        std::copysign(1 / std::sqrt(product(direction, direction)), product(direction, like));
    direction = Pair{Values(direction.x.size())}.plus(factor, direction);
  }

  /// The derivative of the solution by the constant, with the present factors. At an end of the
  /// range the difference stays within it.
  Pair slope(const System &system, const Pair &point) {
    const double h = difference_step(point.value, 0.01 * std::abs(span));
    std::array<Pair, 2> states, residuals;
    for (const unsigned side : {0, 1}) {
      const double wanted = point.value + (side == 0 ? -h : h),
                   value = end_passed(wanted) ? point.value : wanted;
      const std::unique_ptr<System> varied = equations(value);
      states[side] = {adopt(*varied, point.x), value};
      residuals[side].x = varied->residual(states[side].x);
    }
    const Pair change =
        states[1]
            .plus(-1, states[0])
            .plus(1, {factors.correction(system, residuals[1].plus(-1, residuals[0]).x)});
    return Pair{Values(point.x.size())}.plus(1 / change.value, change);
  }

  Station start() {
    const Pair &point = first = {level.x, settings.start};
    if (!factors.renew(*level.system, level.x))
      throw RunError("The Jacobian is singular at the Start of the continuation.");
    Pair tangent = slope(*level.system, point);
    widen(point.plus(span, tangent).x);
    widen(point.x);
    normalize(tangent, {Values(point.x.size()), span});
    return {point, tangent};
  }

  /// Newton's method on the plane through a guess.
  std::optional<Station> correct(Pair point, const Pair &normal, const Pair &heading) {
    for (unsigned iteration = 0; iteration < most_corrections && !end_passed(point.value);
         ++iteration) {
      const std::unique_ptr<System> system = equations(point.value);
      point.x = adopt(*system, point.x);
      ++effort.nonlinear_iterations;
      effort.linear_iterations += 2;
      const std::optional<Values> newton = factors.renew(*system, point.x);
      if (!newton)
        break;
      Pair tangent = slope(*system, point);
      const Pair change =
          Pair{*newton}.plus(-product({*newton}, normal) / product(tangent, normal), tangent);
      point = point.plus(1, change);
      const double size = std::sqrt(product(change, change));
      if (!(size < 1))
        break;
      if (size <= 0.01 * std::sqrt(tolerance)) {
        normalize(tangent, heading);
        return Station{point, tangent};
      }
    }
    return std::nullopt;
  }

  std::optional<Station> step(const Station &from, double length) {
    const Log::Stopwatch stopwatch(log, "continuation");
    return correct(from.point.plus(length, from.tangent), from.tangent, from.tangent);
  }

  std::optional<Station> step_to(const Station &from, double value) {
    const Log::Stopwatch stopwatch(log, "continuation");
    Pair guess = from.point.plus((value - from.point.value) / from.tangent.value, from.tangent);
    guess.value = value;
    std::optional<Station> end = correct(guess, {Values(guess.x.size()), 1}, from.tangent);
    return end && end->tangent.value * from.tangent.value > 0 ? end : std::nullopt;
  }

  /// By secants on the slope of the constant. Its value is off by only the square of that slope.
  Station find_fold(const Station &before, Station after, double length) {
    double other_length = 0, other_slope = before.tangent.value;
    for (unsigned iteration = 0; iteration < 20 && std::abs(after.tangent.value / span) > 1e-7;
         ++iteration) {
      const double slope = after.tangent.value,
                   next = length - slope * (length - other_length) / (slope - other_slope);
      const std::optional<Station> closer = step(before, next);
      if (!closer)
        break;
      other_length = std::exchange(length, next);
      other_slope = slope;
      after = *closer;
    }
    return after;
  }

  const ContinuationSettings &settings;
  double tolerance;
  const ModelFactory &factory;
  Level &level;
  Log &log;
  Factorization factors;
  double span;
  std::vector<double> ranges, folds;
  Values sizes;
  Pair first;
  Effort effort;
};

} // namespace

void follow_branch(const SolverSettings &settings, const ModelFactory &factory, Level &level,
                   const std::function<void(double, Effort)> &report, Log &log) {
  Branch(settings, factory, level, log).follow(report);
}

} // namespace convecta::internal
