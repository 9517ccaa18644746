// Particles that go with the flow, dx/dt = u, and what they gather on their way.
#include "seeds.h"
#include "tracer_files.h"
#include "tracking.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta {
namespace {

/// With no Duration, a tracer in a steady flow is given up after this many diameters of the domain,
/// or after this many times what the fastest fluid takes for one.
constexpr double longest_way = 100, longest_wait = 1e9;

/// With a Duration, after this many diameters.
constexpr double longest_timed_way = 1e4;

/// By the names of the sets, as a formula has them. A swarm holds during one row.
struct TracerSets {
  std::map<std::string, std::size_t> n_integrals;
  std::map<std::string, std::vector<double> *> numbers;
};

/// The weighted mean and standard deviation and the extremes, over the tracers that have a value.
std::map<std::string, double>
statistics_of(const Swarm &swarm,
              const std::function<std::optional<double>(const Tracer &)> &value) {
  std::vector<std::pair<double, double>> samples;
  std::vector<double> sums(2), extremes(2, -HUGE_VAL);
  for (std::size_t i = 0; i < swarm.size(); ++i)
    if (const std::optional<double> x = value(swarm[i])) {
      samples.emplace_back(swarm[i].weight(), *x);
      sums = {sums[0] + swarm[i].weight(), sums[1] + swarm[i].weight() * *x};
      extremes = {std::max(extremes[0], *x), std::max(extremes[1], -*x)};
    }
  sums = ranks::sum(sums);
  extremes = ranks::max(extremes);
  const double mean = sums[0] != 0 ? sums[1] / sums[0] : NAN;
  double square = 0;
  for (const auto &[weight, x] : samples)
    square += weight * (x - mean) * (x - mean);
  square = ranks::sum(square);
  return {{"mean", mean},
          {"deviation", std::isnan(mean) ? NAN : std::sqrt(square / sums[0])},
          {"maximum", std::isnan(mean) ? NAN : extremes[0]},
          {"minimum", std::isnan(mean) ? NAN : -extremes[1]}};
}

std::optional<double> residence_time(const Tracer &tracer) {
  return tracer.state() == Tracer::State::left ? std::optional(tracer.age()) : std::nullopt;
}

class Tracers : public Postprocessor {
public:
  explicit Tracers(PostprocessorSetup &setup)
      : name(setup.name()), source(setup), seeds(setup), sets(setup.shared<TracerSets>()),
        is_transient(setup.is_transient()),
        is_ring(setup.is_axisymmetric() && !seeds.are_listed()) {
    source.quantities = setup.coefficients(
        "Integrals", "", "Expressions to integrate in time along each path.", 0, "");
    for (std::size_t k = 1; k <= source.quantities.size(); ++k)
      integrals.push_back("integral_" + std::to_string(k));
    source.quantities.push_back(
        setup.coefficient("Weight", "", "That of a tracer in means, taken at its start.", 1));
    for (const char *entry : {"Integrals", "Weight"})
      if (setup.is_set(entry) && setup.text(entry, "").find_first_of("<>?") != std::string::npos)
        entry_with_condition = entry;
    release_time =
        setup.optional_number("Release time", "s", "In a transient case; by default its start.");
    duration = setup.optional_number(
        "Duration", "s", "In a steady case: how long they are followed at most.", positive);
    const std::size_t n_paths =
        setup.integer("Paths", "So many of the paths are written.", 200, non_negative);
    path_stride = n_paths > 0 ? (seeds.size() + n_paths - 1) / n_paths : 0;
    setup.require(!release_time || is_transient, "Release time", "This needs a section Time.");
    setup.require(!duration || !is_transient, "Duration",
                  "This is for a case with no section Time.");
    setup.require(sets.n_integrals.emplace(identifier(name), integrals.size()).second, "Model",
                  "Another set of tracers would have the same files. Rename one.");
  }

  Real evaluate(Solution &solution) const override {
    const Swarm swarm = {solution.local_memory("tracers"), integrals.size()};
    std::vector<double> &paths = solution.local_memory("paths"), &memory = solution.memory();
    sets.numbers[identifier(name)] = &swarm.numbers;
    if (!memory.empty() && memory[stored_width] != static_cast<double>(swarm.width()))
      solution.reject("Integrals", "The tracers of the checkpoint have another number of them.");
    if (const Solution::ReportedRow *row = solution.reported_row()) {
      if (is_transient)
        follow_step(solution, swarm, paths);
      else
        follow_steady_flow(solution, swarm, paths);
      write(*row, swarm, paths, memory);
    } else if (SolutionCells &cells = solution.cells(); memory.empty() && !release_time) {
      // A bad start is found before the run.
      std::vector<double> none, no_paths;
      const LocalFlow flow(source, cells, 0);
      release(solution, flow, {none, integrals.size()}, no_paths, 0);
    }
    return statistics_of(swarm, residence_time).at("mean");
  }

private:
  /// The places in Solution::memory. The times of the frames follow.
  enum { stored_width, last_time, is_released, first_frame };

  void release(Solution &solution, const LocalFlow &flow, const Swarm &swarm,
               std::vector<double> &paths, double time) const {
    const std::vector<double> is_inside =
        Tracking(flow, swarm, paths, path_stride).release(seeds.places(flow), time);
    if (const auto outside = std::find(is_inside.begin(), is_inside.end(), 0);
        seeds.are_listed() && outside != is_inside.end())
      solution.reject("Points", formatted("Point %td lies outside the fluid.",
                                          outside - is_inside.begin() + 1));
    if (std::count(is_inside.begin(), is_inside.end(), 1) == 0)
      solution.reject("Count", "No point of the box lies in the fluid.");
    for (std::size_t i = 0; is_ring && i < swarm.size(); ++i)
      swarm[i].weight() *= 2 * M_PI * swarm[i].start()[0];
  }

  void follow_steady_flow(Solution &solution, const Swarm &swarm,
                          std::vector<double> &paths) const {
    solution.memory() = {static_cast<double>(swarm.width()), 0, 1};
    swarm.numbers.clear();
    paths.clear();
    const LocalFlow flow(source, solution.cells(), 0);
    release(solution, flow, swarm, paths, 0);
    const double wait = flow.top_speed > 0 ? longest_wait * flow.diameter / flow.top_speed : 0;
    Tracking(flow, swarm, paths, path_stride)
        .advance(0, duration.value_or(wait),
                 (duration ? longest_timed_way : longest_way) * flow.diameter);
  }

  void follow_step(Solution &solution, const Swarm &swarm, std::vector<double> &paths) const {
    std::vector<double> &memory = solution.memory();
    const double now = solution.reported_row()->time;
    if (memory.empty())
      memory = {static_cast<double>(swarm.width()), now, 0};
    if (solution.reported_row()->number == 0 && release_time.value_or(now) < now)
      solution.reject("Release time", "This is before the start.");
    // Times count from the end of the step, and so are negative.
    double start = std::exchange(memory[last_time], now) - now;
    if (release_time.value_or(now) > now + 1e-12 * std::abs(now))
      return;
    const LocalFlow flow(source, solution.cells(), -start);
    if (std::exchange(memory[is_released], 1) == 0) {
      start = std::clamp(release_time.value_or(now) - now, start, 0.0);
      release(solution, flow, swarm, paths, start);
    }
    if (start < 0)
      Tracking(flow, swarm, paths, path_stride).advance(start, 0, HUGE_VAL);
  }

  void write(const Solution::ReportedRow &row, const Swarm &swarm, const std::vector<double> &paths,
             std::vector<double> &memory) const {
    const TracerFiles files(row.folder, name, integrals);
    if (row.number == 0)
      files.remove();
    if (is_transient && row.has_fields && memory[is_released] != 0) {
      memory.push_back(row.time);
      files.write_frame(swarm, {memory.begin() + first_frame, memory.end()});
    }
    if (!row.is_last)
      return;
    files.write_table(swarm);
    files.write_paths(paths);

    warn_of_doubts(row, swarm);
    if (memory[is_released] == 0)
      row.warn(name, "Postprocess/" + name + ": The run has ended before the Release time.");
  }

  void warn_of_doubts(const Solution::ReportedRow &row, const Swarm &swarm) const {
    const auto count = [&](const auto &test) {
      double own = 0;
      for (std::size_t i = 0; i < swarm.size(); ++i)
        own += test(swarm[i]) ? 1 : 0;
      return ranks::sum(own);
    };
    const std::string path = "Postprocess/" + name;
    const double n_lost =
        count([](const Tracer &one) { return one.state() == Tracer::State::lost; });
    const double n_given_up = count([&](const Tracer &one) {
      return one.state() == Tracer::State::inside && !is_transient &&
             one.age() < (1 - 1e-9) * duration.value_or(HUGE_VAL);
    });
    if (count([&](const Tracer &one) {
          return !(one.weight() >= 0) ||
                 std::isnan(
                     std::accumulate(one.integrals(), one.integrals() + integrals.size(), 0.0));
        }) > 0)
      row.warn(path + "/values", path + ": Some weights are negative, or some integrals are nan.");
    if (!entry_with_condition.empty())
      row.warn(path + "/condition",
               path + "/" + entry_with_condition +
                   ": A jump is smeared over a cell, and may overshoot. Refine the mesh there.");
    if (n_lost > 0)
      row.warn(path + "/lost", path + formatted(": %.0f tracers were lost on their way.", n_lost));
    if (n_given_up > 0)
      row.warn(path, path + formatted(duration ? ": %.0f tracers were given up before the Duration."
                                               : ": %.0f tracers do not leave, and so have no part "
                                                 "in the residence time.",
                                      n_given_up));
  }

  std::string name, entry_with_condition;
  FlowSource source;
  Seeds seeds;
  TracerSets &sets;
  bool is_transient, is_ring;
  std::vector<std::string> integrals;
  std::optional<double> release_time, duration;
  std::size_t path_stride;
};

CONVECTA_PLUGIN(Tracers, "tracers",
                "Particles that go with the flow. The result is the mean residence time of those "
                "that have left.");

class TracerStatistic : public Postprocessor {
public:
  explicit TracerStatistic(PostprocessorSetup &setup)
      : sets(setup.shared<TracerSets>()),
        name(identifier(setup.text("Tracers", "The name of a set, which stands above this."))) {
    setup.require(sets.n_integrals.count(name) > 0, "Tracers",
                  "No set of tracers above this has that name.");
    n_integrals = setup.is_described() ? 1 : sets.n_integrals.at(name);
    std::vector<std::string> quantities = {"residence time", "has left", "age", "x", "y", "z"};
    for (std::size_t k = 1; k <= n_integrals; ++k)
      quantities.push_back("integral " + std::to_string(k));
    const std::string chosen =
        setup.choice("Quantity", "Only those that have left have the first.", quantities);
    quantity = std::find(quantities.begin(), quantities.end(), chosen) - quantities.begin();
    statistic = setup.choice("Statistic", "Over the tracers, with their weights.",
                             {"mean", "deviation", "minimum", "maximum"});
  }

  Real evaluate(Solution &solution) const override {
    // The set's own result has moved the tracers.
    solution.result(name);
    const auto value = [&](const Tracer &tracer) -> std::optional<double> {
      if (quantity == time_to_leave)
        return residence_time(tracer);
      if (quantity == has_left)
        return residence_time(tracer) ? 1 : 0;
      if (quantity == age)
        return tracer.age();
      return quantity < first_integral ? tracer.place()[quantity - first_coordinate]
                                       : tracer.integrals()[quantity - first_integral];
    };
    return statistics_of({*sets.numbers.at(name), n_integrals}, value).at(statistic);
  }

private:
  /// The places among the choices of Quantity.
  enum { time_to_leave, has_left, age, first_coordinate, first_integral = first_coordinate + 3 };

  TracerSets &sets;
  std::string name, statistic;
  std::size_t n_integrals, quantity;
};

CONVECTA_PLUGIN(TracerStatistic, "tracer statistic",
                "A mean, a deviation or an extreme over a set of tracers.");

} // namespace
} // namespace convecta
