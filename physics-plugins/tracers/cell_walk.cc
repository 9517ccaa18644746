#include "cell_walk.h"

#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

namespace convecta {
namespace {

using FaceKind = LocalFlow::FaceKind;
using Stepper = boost::numeric::odeint::runge_kutta_dopri5<Triple>;

/// In cells: the error of a step, and how far beyond a face a particle has left. That margin keeps
/// one which runs along a face from changing sides by round-off.
constexpr double tolerance = 1e-7, margin = 1e-6;

/// A step goes on so far beyond the face that it heads for, in cells, so that it crosses that.
constexpr double overshoot = 0.1;

/// A flow that meets an open boundary at a smaller sine only runs along it, as on a turning wall.
/// If it leaves through the whole of a face, as through a filter, the second sine is enough.
constexpr double least_exit_angle = 1e-2, least_suction_angle = 1e-7;

bool lets_out(const CellFlow &cell, unsigned dim, const Particle &particle, unsigned face) {
  const double sine = cell.outwardness(particle.point, particle.time, face);
  if (sine >= least_exit_angle || sine < least_suction_angle)
    return sine >= least_exit_angle;
  for (const double along : {0.05, 0.35, 0.65, 0.95}) {
    Triple point = {along, along, dim == 3 ? along : 0};
    point[face / 2] = face % 2;
    if (cell.outwardness(point, particle.time, face) < least_suction_angle)
      return false;
  }
  return true;
}

/// One step, which can be evaluated anywhere within.
struct Stride {
  Triple at(double time) const {
    Triple point;
    stepper.calc_state(time, point, from, first_rates, start, to, last_rates, end);
    return point;
  }

  Stepper stepper;
  Triple from, to, first_rates, last_rates;
  double start, end;
};

double longest_step(const Triple &point, const Triple &rates) {
  double step = HUGE_VAL;
  for (unsigned a = 0; a < 3; ++a)
    if (rates[a] != 0)
      step = std::min(step,
                      ((rates[a] > 0 ? 1 - point[a] : point[a]) + overshoot) / std::abs(rates[a]));
  return step;
}

/// When a coordinate reaches a level that lies between its two ends, by the Illinois method.
double crossing_time(const Stride &stride, unsigned axis, double level) {
  double a = stride.start, b = stride.end, at_a = stride.from[axis] - level,
         at_b = stride.to[axis] - level;
  for (unsigned i = 0; i < 40 && std::abs(at_b) > 1e-10 && at_a != at_b; ++i) {
    const double time = (a * at_b - b * at_a) / (at_b - at_a),
                 value = stride.at(time)[axis] - level;
    if (value * at_b < 0) {
      a = b;
      at_a = at_b;
    } else {
      at_a /= 2;
    }
    b = time;
    at_b = value;
  }
  return b;
}

/// The first face that a stride passes, and the time of that. A particle that has started on a face
/// counts as leaving at the margin, so that it always gains ground.
std::optional<std::pair<double, unsigned>> first_crossing(const Stride &stride, unsigned dim) {
  std::optional<std::pair<double, unsigned>> first;
  for (unsigned face = 0; face < 2 * dim; ++face) {
    const unsigned axis = face / 2;
    const double level = face % 2, outward = 2 * level - 1;
    if (outward * (stride.to[axis] - level) <= margin)
      continue;
    const bool was_on_it = outward * (stride.from[axis] - level) > -margin;
    const std::pair crossing(
        crossing_time(stride, axis, level + (was_on_it ? outward * margin : 0)), face);
    if (!first || crossing < *first)
      first = crossing;
  }
  return first;
}

/// By Gauss's rule with three points.
void integrate(const CellFlow &cell, const Stride &stride, double until, double *sums,
               std::size_t count) {
  const double half = (until - stride.start) / 2, offset = half * std::sqrt(0.6);
  for (const int side : {-1, 0, 1})
    cell.add_quantities(stride.at(stride.start + half + side * offset),
                        half * (side == 0 ? 8 : 5) / 9, sums, count);
}

} // namespace

std::optional<unsigned> CellWalk::operator()(Particle &particle, double end,
                                             const std::function<bool()> &visit) const {
  const CellFlow &cell = flow.cells[particle.cell];
  const auto is_wall = [&](unsigned face) {
    const FaceKind kind = flow.faces[particle.cell][face];
    return kind == FaceKind::sealed ||
           (kind == FaceKind::open && !lets_out(cell, flow.dim, particle, face));
  };
  std::array<int, 3> held = {}; // The side of the wall that each coordinate slides on.
  const auto find_rates = [&](const Triple &point, Triple &rates, double time) {
    rates = cell.motion(point, time).rates;
    for (unsigned a = 0; a < 3; ++a)
      rates[a] = held[a] * rates[a] > 0 ? 0 : rates[a];
  };

  Stride stride;
  double step = HUGE_VAL;
  while (particle.time < end) {
    for (unsigned a = 0; a < flow.dim; ++a) {
      const unsigned side = particle.point[a] > 0.5 ? 1 : 0;
      const bool is_on_wall = std::abs(particle.point[a] - side) <= margin && is_wall(2 * a + side);
      held[a] = is_on_wall ? 2 * static_cast<int>(side) - 1 : 0;
    }
    stride.from = particle.point;
    stride.start = particle.time;
    find_rates(stride.from, stride.first_rates, stride.start);
    step = std::min({step, longest_step(stride.from, stride.first_rates), end - stride.start});
    stride.end = step == end - stride.start ? end : stride.start + step;
    Triple errors;
    stride.stepper.do_step(std::ref(find_rates), stride.from, stride.first_rates, stride.start,
                           stride.to, stride.last_rates, step, errors);
    const double error =
        (std::abs(errors[0]) + std::abs(errors[1]) + std::abs(errors[2])) / tolerance;
    if (stride.end == stride.start)
      return std::nullopt;
    if (!(error <= 1)) {
      step *= error < 1e4 ? 0.8 * std::pow(error, -0.2) : 0.1;
      continue;
    }

    const auto crossing = first_crossing(stride, flow.dim);
    particle.time = crossing ? crossing->first : stride.end;
    particle.point = crossing ? stride.at(particle.time) : stride.to;
    if (n_integrals > 0)
      integrate(cell, stride, particle.time, particle.integrals, n_integrals);
    if (crossing) {
      for (double &coordinate : particle.point)
        coordinate = std::clamp(coordinate, 0.0, 1.0);
      particle.point[crossing->second / 2] = crossing->second % 2;
    }
    if (!visit())
      return std::nullopt;
    if (crossing && !is_wall(crossing->second))
      return crossing->second;
    step *= error < 1e-3 ? 3 : 0.8 * std::pow(error, -0.2);
  }
  return std::nullopt;
}

} // namespace convecta
