// Time-temperature superposition. All times at a temperature T are a(T) times those at the
// reference, and the moduli are the same. It finds a(T) from the overlap of the curves alone.
#pragma once

#include <convecta/advanced/experiment.h>

namespace convecta {

class MasterCurve {
public:
  explicit MasterCurve(Setup &setup);

  /// Takes all measurements to the reference temperature, if the user has given one.
  void shift(std::vector<Curve> &data, Experiment::DataReduction &reduction) const;

private:
  std::optional<double> reference;
  std::function<void(const std::string &)> object;
};

} // namespace convecta
