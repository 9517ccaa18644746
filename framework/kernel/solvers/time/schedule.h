// Where time steps must end: at the times of output, and at the jumps, kinks and pulses of the
// loads. A load is any expression in t of a physics plugin, a material or a condition, or of a
// result over time.
#pragma once

#include "assembly/system.h"
#include "runtime/log.h"
#include "solvers/time/signal.h"
#include "solvers/time/time_settings.h"

namespace convecta::internal {

/// It is the same on all ranks.
class Schedule {
public:
  /// Collective.
  Schedule(const TimeSettings &settings, const System &system);

  struct StepEnd {
    double time;
    double load_time;     ///< The same, or just before a jump there.
    bool is_stop = false; ///< Whether it is one of TimeSettings::stops.
  };

  /// For a step from this time that is no longer than wanted. It warns if fixed steps miss a pulse.
  StepEnd next_end(double time, double wanted, unsigned substeps, Log &log) const;

  /// Then the past says nothing about the next step.
  bool jumps_at(double time) const;

  /// Whether there is a kink that matters after the one time, and up to the other.
  bool bends_within(double from, double to) const;

  /// Times throughout the run that show what the loads do, in order.
  std::vector<double> landmarks(double from) const;

private:
  using Break = Signal::Break;

  void add_signals(const PointExpression &load, const System &system,
                   const std::vector<Place> &places);
  std::vector<Break>::const_iterator first_after(double time) const;
  std::optional<double> next_break(double time, double step) const;
  bool matters(const Break &one, double step) const;
  double longest_step(double time) const;

  const TimeSettings &settings;
  double gap; ///< Times that are nearer are the same.
  std::list<Signal> signals;
  std::vector<Break> breaks; ///< Of all signals, in order.
};

} // namespace convecta::internal
