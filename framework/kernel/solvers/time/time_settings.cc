#include "solvers/time/time_settings.h"

#include "input/reader.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

std::vector<double> read_output_times(Parameters in, double start, double end) {
  std::vector<double> times =
      in.numbers("Times", "s", "When to write the fields.", 0, "", between(start, end));
  if (const auto interval =
          in.optional_number("Interval", "s", "The time between writings of the fields.",
                             at_least((end - start) / 1e6)))
    for (unsigned i = 0; start + i * *interval <= end; ++i)
      times.push_back(start + i * *interval);
  return times;
}

} // namespace

TimeSettings::TimeSettings(Section &section, Section &output, const Scope &scope)
    : origin(section.origin) {
  Reader reader(section, scope), output_reader(output, scope);
  Parameters in(reader);
  start = in.number("Start", "s", "The initial time.", 0);
  end = in.number("End", "s", "The final time.", required, {start, HUGE_VAL, true});
  const double span = end - start;
  const Range step_range = at_least(1e-12 * std::max(std::abs(start), std::abs(end)));
  step =
      in.number("Step", "s", "The step; with a Tolerance, only the first.", required, step_range);
  tolerance = in.optional_number(
      "Tolerance", "", "The error of a step, relative to each field's range.", between(1e-11, 1));
  largest_step = in.number("Maximum step", "s", "No step is longer.",
                           tolerance ? std::max(step, span / 10) : step, step_range);
  largest_step = tolerance ? largest_step : std::min(step, largest_step);
  step = std::min(step, largest_step);

  const std::string scheme =
      in.choice("Scheme", "The time scheme.", {"bdf2", "backward euler", "trapezoid", "theta"});
  if (scheme == "theta")
    theta = in.number("Theta", "", "The weight of the new time.", required, between(0.5, 1));
  else if (scheme != "bdf2")
    theta = scheme == "trapezoid" ? 0.5 : 1;
  steady_tolerance = in.optional_number(
      "Steady tolerance", "", "Stop when all fields change this slowly, relatively.", positive);
  starts_steady = in.choice("Initial state", "From the Initial conditions, or a steady solution.",
                            {"given", "steady"}) == "steady";
  section.reject_unread();

  std::vector<double> times = read_output_times(Parameters(output_reader), start, end);
  if (times.empty())
    frame_interval = span / 100;
  std::sort(times.begin(), times.end());
  const double gap = 1e-10 * span;
  for (const double time : times)
    if (time > (stops.empty() ? start : stops.back()) + gap && time < end - gap)
      stops.push_back(time);
  stops.push_back(end);
}

} // namespace convecta::internal
