#include "solvers/time/schedule.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

// These are shares of a load's range.

/// A smaller jump is round-off.
constexpr double least_jump = 1e-6;

/// A kink that turns the load by less within a step is passed, as in a dense table of a smooth
/// curve.
constexpr double least_turn = 1e-3;

/// Step control ends a step on a pulse that is higher than the first. Fixed steps get a warning if
/// they miss one that is higher than the second.
constexpr double least_pulse = 0.01, least_missed_pulse = 0.25;

/// On a piece that is shorter than the fixed Step, a step takes at most this much of its swing.
constexpr double greatest_swing = 1.0 / 16;

/// A fixed Step that spans more breaks is meant to pass them.
constexpr unsigned most_breaks_in_a_step = 10;

/// The steps up to a break are made equal once it is that many away.
constexpr double steps_ahead = 4;

constexpr std::size_t n_landmarks = 32;

/// In the box around the mesh, on no line of symmetry.
std::vector<Place> sample_places(const LocalMesh &mesh) {
  std::vector<double> extremes(6, -HUGE_VAL);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned node = 0; node < n_nodes(mesh.dim, mesh.shape(cell).degree); ++node)
      for (unsigned d = 0; d < 3; ++d) {
        const double x = mesh.shape(cell).node(node)[d];
        extremes[d] = std::max(extremes[d], x);
        extremes[3 + d] = std::max(extremes[3 + d], -x);
      }
  extremes = ranks::max(extremes);
  std::vector<Place> places = {{0.03, 0.07, 0.05}, {0.47, 0.53, 0.51}, {0.97, 0.93, 0.95}};
  for (Place &place : places)
    for (unsigned d = 0; d < 3; ++d)
      place[d] = place[d] * extremes[d] - (1 - place[d]) * extremes[3 + d];
  return places;
}

double stand_in(const Symbol &symbol, const Place &place, const System &system) {
  if (symbol.type == Symbol::coordinate)
    return place[symbol.index];
  if (symbol.type == Symbol::value && system.typical[symbol.component.field] != 0)
    return system.typical[symbol.component.field];
  return 1;
}

} // namespace

Schedule::Schedule(const TimeSettings &settings, const System &system)
    : settings(settings), gap(time_resolution * (settings.end - settings.start)) {
  const PluginSet &plugins = *system.plugins;
  std::vector<const PointExpression *> loads;
  const auto add_loads = [&](const Requests &requests) {
    loads.insert(loads.end(), requests.expressions.begin(), requests.expressions.end());
  };
  for (const Instance<Physics> &instance : plugins.physics)
    add_loads(instance.requests);
  for (const Instance<BoundaryCondition> &instance : plugins.conditions)
    add_loads(instance.requests);
  for (const Result &result : plugins.results)
    if (result.looks_back())
      add_loads(result.requests);
  std::for_each(plugins.material_requests.begin(), plugins.material_requests.end(), add_loads);

  const std::vector<Place> places = sample_places(system.discretization.mesh);
  for (const PointExpression *load : loads)
    add_signals(*load, system, places);
  for (const Signal &signal : signals)
    breaks.insert(breaks.end(), signal.breaks.begin(), signal.breaks.end());
  std::stable_sort(breaks.begin(), breaks.end(),
                   [](const Break &a, const Break &b) { return a.before < b.before; });
}

/// Its parts in time alone, and for a pulse that is in none of them, the whole at a few places.
void Schedule::add_signals(const PointExpression &load, const System &system,
                           const std::vector<Place> &places) {
  const auto time = std::find_if(load.symbols.begin(), load.symbols.end(),
                                 [](const Symbol &symbol) { return symbol.type == Symbol::time; });
  if (time == load.symbols.end())
    return;
  const unsigned variable = time - load.symbols.begin();
  for (Expression &part : load.expression.parts_in(variable))
    signals.emplace_back(std::move(part), Values(1), 0, load.origin, settings.start, settings.end);
  for (std::size_t k = 0; load.symbols.size() > 1 && k < places.size(); ++k) {
    std::vector<double> arguments;
    arguments.reserve(load.symbols.size());
    for (const Symbol &symbol : load.symbols)
      arguments.push_back(stand_in(symbol, places[k], system));
    signals.emplace_back(load.expression, arguments, variable, load.origin, settings.start,
                         settings.end);
  }
}

std::vector<Signal::Break>::const_iterator Schedule::first_after(double time) const {
  return std::partition_point(breaks.begin(), breaks.end(),
                              [&](const Break &one) { return one.before <= time; });
}

bool Schedule::jumps_at(double time) const {
  return std::any_of(first_after(time - gap), first_after(time + gap),
                     [](const Break &one) { return one.jump > least_jump; });
}

bool Schedule::matters(const Break &one, double step) const {
  return one.jump > least_jump ||
         one.bend * step > std::min(least_turn, 10 * settings.tolerance.value_or(1));
}

bool Schedule::bends_within(double from, double to) const {
  return std::any_of(first_after(from + gap), first_after(to + gap),
                     [&](const Break &one) { return matters(one, (to - from) / 2); });
}

std::optional<double> Schedule::next_break(double time, double step) const {
  const auto counts = [&](const Break &one) { return matters(one, step); };
  const auto first = first_after(time + gap);
  if (!settings.tolerance) {
    std::set<double> times;
    for (auto one = first, end = first_after(time + settings.step); one < end; ++one)
      if (counts(*one))
        times.insert(one->before);
    if (times.size() > most_breaks_in_a_step)
      return std::nullopt;
  }
  const auto last = first_after(time + gap + steps_ahead * step),
             next = std::find_if(first, last, counts);
  return next != last ? std::optional(next->before) : std::nullopt;
}

/// Without step control nothing else would resolve a steep ramp.
double Schedule::longest_step(double time) const {
  double longest = HUGE_VAL;
  if (settings.tolerance || first_after(time + settings.step) - first_after(time - settings.step) >
                                2 * std::ptrdiff_t{most_breaks_in_a_step})
    return longest;
  for (auto one = first_after(time - settings.step), end = first_after(time + gap); one != end;
       ++one)
    if (one->length < settings.step - gap && time < one->after + one->length - gap &&
        one->swing > greatest_swing)
      longest = std::min(longest, one->length * greatest_swing / one->swing);
  return longest;
}

Schedule::StepEnd Schedule::next_end(double time, double wanted, unsigned substeps,
                                     Log &log) const {
  const double stop = *std::upper_bound(settings.stops.begin(), settings.stops.end(), time);
  wanted = std::min(wanted, longest_step(time));
  StepEnd end = {stop, stop, true};
  if (const std::optional<double> next = next_break(time, wanted); next && *next < stop)
    end = *next < stop - gap ? StepEnd{*next, *next} : StepEnd{stop, *next, true};

  // The steps up to there are made equal, so that none of them is tiny.
  if (const double n_left = std::ceil((end.time - time) / wanted * (1 - 1e-9)); n_left > 1) {
    const double next = time + (end.time - time) / n_left;
    end = {next, next};
  }
  for (const Signal &signal : signals) {
    const double length = (end.load_time - time) / substeps;
    std::optional<double> peak;
    for (unsigned k = 0; k < substeps && !peak; ++k)
      peak = signal.hidden_peak(time + k * length + gap,
                                end.load_time - (substeps - 1 - k) * length - gap,
                                settings.tolerance ? least_pulse : least_missed_pulse);
    if (peak && settings.tolerance && substeps == 1)
      end = {*peak, *peak};
    else if (peak)
      log.warn(signal.origin.path,
               signal.origin.path +
                   formatted(": A step jumps over a pulse of this at t = %g. Give a shorter "
                             "Time/Step, or a Time/Tolerance.",
                             *peak));
  }
  return end;
}

std::vector<double> Schedule::landmarks(double from) const {
  std::vector<double> times;
  for (std::size_t k = 0; k <= n_landmarks; ++k)
    times.push_back(settings.start +
                    (settings.end - settings.start) * static_cast<double>(k) / n_landmarks);
  for (auto one = first_after(from - gap); one != breaks.end() && times.size() < 2 * n_landmarks;
       ++one)
    times.push_back(one->after);
  for (const Signal &signal : signals)
    if (const auto peak = std::upper_bound(signal.peaks.begin(), signal.peaks.end(), from);
        peak != signal.peaks.end())
      times.push_back(*peak);
  std::sort(times.begin(), times.end());
  return times;
}

} // namespace convecta::internal
