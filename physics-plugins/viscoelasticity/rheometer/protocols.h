// The tests that a rheometer runs. Each gives a row of named values for each of its samples.
#pragma once

#include "sample.h"

#include <convecta/advanced/time_function.h>

namespace convecta {

using Reading = std::map<std::string, double>;
using Readings = std::vector<Reading>;

/// What a history prescribes.
enum class Given { rate, strain, stress };

/// Times must rise.
struct Protocols {
  Reading steady(double rate) const;
  Readings start_up(double rate, const std::vector<double> &times) const;
  Readings small_oscillation(const std::vector<double> &frequencies) const;

  /// The stress is taken off at the time of the release.
  Readings creep(double stress, double release, const std::vector<double> &times) const;
  Readings step_strain(double strain, const std::vector<double> &times) const;

  /// The rate rises evenly to its peak in the ramp's time, and falls again.
  Readings loop(double peak_rate, double ramp_time) const;

  /// Before t = 0, all is zero.
  Readings history(Given given, const TimeFunction &function,
                   const std::vector<double> &times) const;

  struct Cycle {
    Reading harmonics;
    Readings points;
  };

  /// The cycle that is reached under the strain or stress  amplitude sin(omega t).
  Cycle large_oscillation(Given given, double omega, double amplitude) const;

  const Fluid &fluid;
  Specimen &specimen;
  bool is_shear = true;
};

} // namespace convecta
