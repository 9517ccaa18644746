// Keller's pseudo-arclength continuation, which follows a steady solution around folds.
//
// Lengths along the branch count the constant over its range, and each field over its own, as a
// root mean square. Each step is corrected on the plane normal to the last tangent.
#include "differences.h"

#include <convecta/advanced/analysis.h>
#include <convecta/advanced/errors.h>
#include <convecta/advanced/text.h>

#include <array>
#include <utility>

namespace convecta::analyses {
namespace {

constexpr unsigned most_corrections = 10;

/// A step with at most so many corrections is followed by a longer one.
constexpr unsigned easy_corrections = 4;

/// The cosine of the greatest turn of the tangent in one step. More may be a jump to another
/// branch.
constexpr double least_alignment = 0.8;

/// The branch ends where a step must be shorter than this share of the longest.
constexpr double shortest_step_share = 1e-7;

/// A fold is where the constant changes by less than this share of its range along the tangent.
constexpr double fold_slope = 1e-7;
constexpr unsigned most_fold_steps = 20;

/// A state with a value of the constant, or a direction.
struct Pair {
  Unknowns x;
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
  Branch(SteadyProblem &problem, double longest_step)
      : problem(problem), constant(problem.continued_constant().value()),
        longest_step(longest_step), factors(problem.new_factors()),
        span(constant.end - constant.start) {}

  void follow(unsigned most_steps) {
    Station here = start();
    arrive(here);
    double length = longest_step;
    for (unsigned count = 0; count < most_steps;) {
      const std::optional<double> end = end_passed(here.point.plus(length, here.tangent).value);
      const unsigned before = n_corrections;
      const std::optional<Station> next = end ? step_to(here, *end) : step(here, length);
      if (!next || (!end && end_passed(next->point.value)) ||
          product(next->tangent, here.tangent) < least_alignment) {
        length /= 2;
        if (length < shortest_step_share * longest_step)
          throw RunError(formatted("The branch cannot be followed beyond %s = %.12g.",
                                   constant.name.c_str(), here.point.value));
        continue;
      }
      const bool was_easy = n_corrections - before <= easy_corrections;
      if (next->tangent.value * here.tangent.value < 0)
        pass_fold(find_fold(here, *next, length));
      here = *next;
      arrive(here);
      if (end)
        return;
      widen(here.point.x);
      normalize(here.tangent, here.tangent);
      length = std::min(longest_step, was_easy ? 2 * length : length);
      ++count;
    }
    problem.log("The continuation has taken its Maximum steps.");
  }

private:
  /// Each correction takes two linear solves.
  void arrive(const Station &station) {
    problem.log(formatted(" %s = %.12g", constant.name.c_str(), station.point.value));
    problem.add_row(station.point.value, station.point.x, n_corrections, 2 * n_corrections);
    n_corrections = 0;
  }

  void pass_fold(const Station &fold) {
    folds.push_back(fold.point.value);
    problem.publish("folds", folds);
    problem.log(" A fold:");
    arrive(fold);
  }

  std::unique_ptr<Equations> equations(double value) const {
    return problem.equations_with(constant.name, value);
  }

  std::optional<double> end_passed(double value) const {
    const double share = (value - constant.start) / span;
    return share < 0 || share > 1 ? std::optional(share < 0 ? constant.start : constant.end)
                                  : std::nullopt;
  }

  /// A field's range is that in space, or else its distance from the start.
  void widen(const Unknowns &x) {
    const std::vector<double> found = problem.field_ranges(x),
                              distances = problem.field_maxima(Pair{x}.plus(-1, first).x);
    ranges.resize(found.size());
    for (std::size_t f = 0; f < found.size(); ++f)
      ranges[f] = std::max({ranges[f], found[f], distances[f], 1e-6 * factors->scales()[f]});
    sizes = problem.per_unknown(ranges);
  }

  double product(const Pair &a, Pair b) const {
    for (std::size_t i = 0; i < sizes.size(); ++i)
      b.x[i] /= sizes[i] * sizes[i];
    return problem.dot(a.x, b.x) / static_cast<double>(problem.n_global()) +
           a.value * b.value / (span * span);
  }

  void normalize(Pair &direction, const Pair &like) const {
    const double factor =
        std::copysign(1 / std::sqrt(product(direction, direction)), product(direction, like));
    direction = Pair{Unknowns(direction.x.size())}.plus(factor, direction);
  }

  /// The derivative of the solution by the constant, with the present factors. At an end of the
  /// range the difference stays within it.
  Pair slope(const Pair &point) {
    const double h = difference_step(point.value, 0.01 * std::abs(span));
    std::array<Pair, 2> states, residuals;
    for (const unsigned side : {0, 1}) {
      const double wanted = point.value + (side == 0 ? -h : h),
                   value = end_passed(wanted) ? point.value : wanted;
      const std::unique_ptr<Equations> varied = equations(value);
      states[side] = {varied->adopt(point.x), value};
      residuals[side].x = varied->residual(states[side].x);
    }
    const Pair change = states[1]
                            .plus(-1, states[0])
                            .plus(1, {factors->correction(residuals[1].plus(-1, residuals[0]).x)});
    return Pair{Unknowns(point.x.size())}.plus(1 / change.value, change);
  }

  Station start() {
    const Pair &point = first = {problem.solution(), constant.start};
    if (!factors->renew(problem.equations(), point.x))
      throw RunError("The Jacobian is singular at the Start of the continuation.");
    Pair tangent = slope(point);
    widen(point.plus(span, tangent).x);
    widen(point.x);
    normalize(tangent, {Unknowns(point.x.size()), span});
    return {point, tangent};
  }

  /// Newton's method on the plane through a guess.
  std::optional<Station> correct(Pair point, const Pair &normal, const Pair &heading) {
    for (unsigned iteration = 0; iteration < most_corrections && !end_passed(point.value);
         ++iteration) {
      const std::unique_ptr<Equations> system = equations(point.value);
      point.x = system->adopt(point.x);
      ++n_corrections;
      const std::optional<Unknowns> newton = factors->renew(*system, point.x);
      if (!newton)
        break;
      Pair tangent = slope(point);
      const Pair change =
          Pair{*newton}.plus(-product({*newton}, normal) / product(tangent, normal), tangent);
      point = point.plus(1, change);
      const double size = std::sqrt(product(change, change));
      if (!(size < 1))
        break;
      if (size <= 0.01 * std::sqrt(problem.tolerance())) {
        normalize(tangent, heading);
        return Station{point, tangent};
      }
    }
    return std::nullopt;
  }

  std::optional<Station> timed_correct(const Pair &guess, const Pair &normal, const Pair &heading) {
    std::optional<Station> station;
    problem.timed("continuation", [&] { station = correct(guess, normal, heading); });
    return station;
  }

  std::optional<Station> step(const Station &from, double length) {
    return timed_correct(from.point.plus(length, from.tangent), from.tangent, from.tangent);
  }

  std::optional<Station> step_to(const Station &from, double value) {
    Pair guess = from.point.plus((value - from.point.value) / from.tangent.value, from.tangent);
    guess.value = value;
    std::optional<Station> end = timed_correct(guess, {Unknowns(guess.x.size()), 1}, from.tangent);
    return end && end->tangent.value * from.tangent.value > 0 ? end : std::nullopt;
  }

  /// By secants on the slope of the constant. Its value is off by only the square of that slope.
  Station find_fold(const Station &before, Station after, double length) {
    double other_length = 0, other_slope = before.tangent.value;
    for (unsigned iteration = 0;
         iteration < most_fold_steps && std::abs(after.tangent.value / span) > fold_slope;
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

  SteadyProblem &problem;
  ContinuedConstant constant;
  double longest_step;
  std::unique_ptr<JacobianFactors> factors;
  double span;
  std::vector<double> ranges, folds;
  Unknowns sizes;
  Pair first;
  unsigned n_corrections = 0; ///< Since the last row.
};

class Arclength : public ContinuationMethod {
public:
  explicit Arclength(Parameters &in)
      : step(in.number("Step", "",
                       "The longest, as a share of the ranges of the constant and the fields.",
                       0.05, {0, 1, true})),
        most_steps(in.integer("Maximum steps",
                              "It ends after these, or where the constant leaves its range.", 100,
                              at_least(1))) {}

  void follow(SteadyProblem &problem) const override { Branch(problem, step).follow(most_steps); }

private:
  double step;
  unsigned most_steps;
};

CONVECTA_PLUGIN(Arclength, "arclength",
                "Follows the solution around folds, and reports each step.");

} // namespace
} // namespace convecta::analyses
