#include "tracking.h"

#include <convecta/advanced/ranks.h>

namespace convecta {
namespace {

/// In cells. The second is for a place on a curved wall, which lies off the cell's polynomial.
constexpr double tight_slack = 1e-8, wide_slack = 1e-3;

/// A cell that a particle leaves at a greater sine is not the next on its way.
constexpr double least_inwardness = -1e-3;

/// A tracer that takes more steps within one cell has come to rest, or circles there. One that
/// changes its cell so often without getting on is lost.
constexpr double most_steps_in_a_cell = 2e4, most_stalls = 100;

double distance_between(const Triple &a, const Triple &b) {
  return std::sqrt(std::pow(a[0] - b[0], 2) + std::pow(a[1] - b[1], 2) + std::pow(a[2] - b[2], 2));
}

} // namespace

Tracking::Tracking(const LocalFlow &flow, Swarm swarm, std::vector<double> &paths,
                   std::size_t path_stride)
    : flow(flow), swarm(swarm), paths(paths), path_stride(path_stride), neighbours(flow.size()) {}

/// All ranks have the same places. Each goes to the one with the best cell for it, if any has one.
std::vector<std::optional<LocalFlow::Location>>
Tracking::claim(const std::vector<Triple> &places, const std::vector<double> &times,
                const std::vector<std::size_t> &left) const {
  std::vector<std::optional<LocalFlow::Location>> found(places.size());
  std::vector<double> own(places.size(), -HUGE_VAL), best = own;
  for (const double slack : {tight_slack, wide_slack}) {
    for (std::size_t i = 0; i < places.size(); ++i)
      if (std::isinf(best[i])) {
        found[i] = flow.find(places[i], times[i], left[i], slack);
        own[i] = found[i] ? found[i]->inwardness : own[i];
      }
    best = ranks::max(own);
  }
  for (std::size_t i = 0; i < places.size(); ++i)
    own[i] = found[i] && own[i] == best[i] ? ranks::mine() : -1.0;
  best = ranks::max(own);
  for (std::size_t i = 0; i < places.size(); ++i)
    if (best[i] != ranks::mine())
      found[i].reset();
  return found;
}

void Tracking::record(const Tracer &tracer, bool is_joined) {
  if (path_stride == 0 || static_cast<std::size_t>(tracer.id()) % path_stride != 0)
    return;
  const Triple place = tracer.place();
  paths.insert(paths.end(),
               {tracer.id(), tracer.age(), place[0], place[1], place[2], is_joined ? 1.0 : 0.0});
}

std::vector<double> Tracking::release(const std::vector<Triple> &places, double time) {
  const auto found = claim(places, std::vector<double>(places.size(), time),
                           std::vector<std::size_t>(places.size(), flow.size()));
  std::vector<double> is_inside(places.size()), quantities(swarm.n_integrals + 1);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::optional<LocalFlow::Location> &location = found[i];
    if (!location)
      continue;
    is_inside[i] = 1;
    const Tracer tracer = swarm.add();
    tracer.id() = static_cast<double>(i);
    tracer.cell() = static_cast<double>(location->cell);
    tracer.set_start(places[i]);
    tracer.set_place(flow.cells[location->cell].place(location->point, time));
    std::fill(quantities.begin(), quantities.end(), 0);
    flow.cells[location->cell].add_quantities(location->point, 1, quantities.data(),
                                              quantities.size());
    std::copy_n(quantities.begin(), swarm.n_integrals, tracer.last_integrands());
    tracer.weight() = quantities.back();
    record(tracer, false);
  }
  return ranks::max(is_inside);
}

/// Returns the tracers that this rank goes on with. One that no rank has a cell for is lost.
std::vector<Tracking::Traveller> Tracking::hand_over(const std::vector<Traveller> &strays) {
  constexpr std::size_t n_extras = 5;
  std::vector<double> sent;
  for (const auto &[index, journey, location] : strays) {
    sent.insert(sent.end(), swarm[index].numbers, swarm[index].numbers + swarm.width());
    sent.insert(sent.end(), {journey.time, journey.length, journey.n_steps, journey.n_stalls,
                             static_cast<double>(location.cell)});
  }
  const std::size_t width = swarm.width() + n_extras, first_own = ranks::sum_before(strays.size());
  std::vector<double> all = ranks::concatenate(sent), times, is_taken;
  std::vector<Triple> places;
  std::vector<std::size_t> left;
  for (std::size_t i = 0; i < all.size() / width; ++i) {
    places.push_back(Tracer(&all[i * width], swarm.n_integrals).place());
    times.push_back(all[i * width + swarm.width()]);
    const bool is_own = i >= first_own && i < first_own + strays.size();
    left.push_back(is_own ? strays[i - first_own].location.cell : flow.size());
  }

  std::vector<Traveller> arrivals;
  for (const std::optional<LocalFlow::Location> &location : claim(places, times, left)) {
    const double *numbers = &all[is_taken.size() * width], *extras = numbers + swarm.width();
    is_taken.push_back(location ? 1 : 0);
    if (!location)
      continue;
    std::copy_n(numbers, swarm.width(), swarm.add().numbers);
    arrivals.push_back({swarm.size() - 1, {extras[0], extras[1], extras[2], extras[3]}, *location});
  }
  is_taken = ranks::max(is_taken);
  has_moved_out.resize(swarm.size());
  for (std::size_t i = 0; i < strays.size(); ++i)
    if (is_taken[first_own + i] != 0)
      has_moved_out[strays[i].index] = 1;
    else
      swarm[strays[i].index].set_state(Tracer::State::lost);
  return arrivals;
}

/// Returns whether it is done. If not, it needs a cell that this rank may not have.
///
/// The integrands are known at the end of the time step. Those that a tracer has kept from its
/// start make the integrals second order.
bool Tracking::travel(Traveller &traveller, double end, double longest_path) {
  const Tracer tracer = swarm[traveller.index];
  Journey &journey = traveller.journey;
  const std::size_t n = swarm.n_integrals;
  Particle particle = {traveller.location.cell, traveller.location.point, journey.time,
                       tracer.integrals()};
  if (journey.n_steps == 0)
    flow.cells[particle.cell].add_quantities(particle.point, -1, tracer.last_integrands(), n);

  double steps_in_cell = 0;
  const auto may_go_on = [&] {
    return journey.length < longest_path &&
           (steps_in_cell < most_steps_in_a_cell || std::isinf(longest_path));
  };
  const std::function<bool()> visit = [&] {
    const Triple place = flow.cells[particle.cell].place(particle.point, particle.time);
    journey.length += distance_between(place, tracer.place());
    ++journey.n_steps;
    ++steps_in_cell;
    const double step = particle.time - journey.time, middle = (particle.time + journey.time) / 2;
    for (std::size_t k = 0; start_of_step < 0 && k < n; ++k)
      tracer.integrals()[k] += step * middle / start_of_step * tracer.last_integrands()[k];
    tracer.age() += step;
    journey.time = particle.time;
    tracer.set_place(place);
    record(tracer, true);
    return may_go_on();
  };
  while (true) {
    // Across a periodic pair, the place is another.
    const Triple before = tracer.place();
    tracer.set_place(flow.cells[particle.cell].place(particle.point, particle.time));
    if (distance_between(before, tracer.place()) > 1e-3 * flow.diameter)
      record(tracer, false);
    const double length = journey.length;
    steps_in_cell = 0;
    const std::optional<unsigned> face = CellWalk{flow, n}(particle, end, visit);
    tracer.cell() = static_cast<double>(traveller.location.cell = particle.cell);
    journey.n_stalls = journey.length - length < 1e-7 * flow.diameter ? journey.n_stalls + 1 : 0;
    if (!face) {
      std::fill_n(tracer.last_integrands(), n, 0);
      flow.cells[particle.cell].add_quantities(particle.point, 1, tracer.last_integrands(), n);
      if (particle.time < end && may_go_on())
        tracer.set_state(Tracer::State::lost);
      return true;
    }
    if (flow.faces[particle.cell][*face] == LocalFlow::FaceKind::open ||
        journey.n_stalls > most_stalls) {
      tracer.set_state(journey.n_stalls > most_stalls ? Tracer::State::lost : Tracer::State::left);
      return true;
    }
    std::size_t &neighbour = neighbours[particle.cell][*face];
    std::optional<LocalFlow::Location> next;
    if (neighbour != particle.cell)
      next = flow.find_in(neighbour, tracer.place(), particle.time, tight_slack);
    if (!next || next->inwardness < least_inwardness)
      next = flow.find(tracer.place(), particle.time, particle.cell, tight_slack);
    if (!next || next->inwardness < least_inwardness)
      return false;
    neighbour = particle.cell = next->cell;
    particle.point = next->point;
  }
}

void Tracking::advance(double start, double end, double longest_path) {
  start_of_step = start;
  std::vector<Traveller> strays;
  for (std::size_t i = 0; i < swarm.size(); ++i) {
    const Tracer tracer = swarm[i];
    if (tracer.state() != Tracer::State::inside)
      continue;
    std::optional<LocalFlow::Location> location =
        flow.find_in(static_cast<std::size_t>(tracer.cell()), tracer.place(), start, 1e-5);
    if (!location)
      location = flow.find(tracer.place(), start, flow.size(), tight_slack);
    Traveller traveller = {i, {start}, location.value_or(LocalFlow::Location{flow.size(), {}, 0})};
    if (!location || !travel(traveller, end, longest_path))
      strays.push_back(traveller);
  }
  while (ranks::any(!strays.empty()))
    for (Traveller traveller : hand_over(std::exchange(strays, {})))
      if (!travel(traveller, end, longest_path))
        strays.push_back(traveller);

  has_moved_out.resize(swarm.size());
  std::size_t n_kept = 0;
  for (std::size_t i = 0; i < swarm.size(); ++i)
    if (has_moved_out[i] == 0 && n_kept++ < i)
      std::copy_n(swarm[i].numbers, swarm.width(), swarm[n_kept - 1].numbers);
  swarm.numbers.resize(n_kept * swarm.width());
  has_moved_out.clear();
}

} // namespace convecta
