// The eigenvalues of  J v + lambda M v = 0,  where M is the derivative of the equations by the
// rates. ARPACK finds those nearest to a shift s, as the largest of  (J + s M)^-1 M.
#pragma once

#include "input/reader.h"
#include "solvers/level.h"

namespace convecta::internal {

/// The section Stability.
struct StabilitySettings {
  StabilitySettings(Section &section, const Scope &scope);

  Origin origin;
  unsigned n_modes;
  double shift;
  bool finds_onset;
};

/// Of a complex pair, only the one with the positive frequency counts.
struct Mode {
  std::complex<double> eigenvalue;
  Values real, imaginary; ///< The second is empty for a real eigenvalue.
};

/// The fastest to grow first. It also gives the eigenvalues to the level's System::findings.
/// Collective.
std::vector<Mode> find_modes(const StabilitySettings &settings, Level &level, Log &log);

} // namespace convecta::internal
