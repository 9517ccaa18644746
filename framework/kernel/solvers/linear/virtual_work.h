// The work that the terms of a field's equation do along rigid motions, and how those change it.
#pragma once

#include "solvers/linear/rigid_motions.h"

namespace convecta::internal {

/// With an entry for each motion of a body, or for each two. A gross number is the integral of the
/// size of what the other one integrates.
struct VirtualWork {
  std::vector<double> load, gross_load;
  /// The integrals of |f0| |motion| and of |f1| |its gradient|, by which the noise of a load goes.
  std::vector<double> force_size, stress_size;

  std::vector<double> stiffness, gross_stiffness; ///< The first is made symmetric.
  double strain_stiffness = 0; ///< The gross one of a uniform strain of the same size.

  /// The products of the changes in the equations of multipliers, and the sum of their squares
  /// together with that of the strain.
  std::vector<double> violations;
  double all_violations = 0;
};

/// Collective.
VirtualWork virtual_work(const System &system, const Values &x, const FreeBody &body);

} // namespace convecta::internal
