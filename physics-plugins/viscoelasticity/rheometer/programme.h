// The tests that the section Rheometer asks for, and the tables that they give.
#pragma once

#include "protocols.h"

namespace convecta {

class Programme {
public:
  explicit Programme(Setup &setup);

  std::vector<Curve> run(const Fluid &fluid, Specimen &specimen) const;

private:
  /// What the material's times make of the lists that the user has left out.
  struct Samples {
    std::vector<double> rates, start_up_rates, times, frequencies, large_frequencies;
    std::vector<std::string> fields;
  };

  Samples samples_for(const Fluid &fluid, Specimen &specimen) const;
  void add_transients(const Protocols &tests, const Samples &samples,
                      std::vector<Curve> &curves) const;
  void add_large_oscillations(const Protocols &tests, const Samples &samples, Given given,
                              std::vector<Curve> &curves) const;

  std::vector<double> rates, start_up_rates, times, frequencies;
  std::vector<double> amplitudes, stress_amplitudes, creep_stresses, step_strains, loop_rates;
  std::optional<double> creep_time, loop_time, end_time;
  bool is_shear;
  Given history_of;
  std::optional<TimeFunction> history;
};

} // namespace convecta
