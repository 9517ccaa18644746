// Keeps the integrals of Setup::conserve through a change of the mesh. All is collective.
#pragma once

#include "solvers/discrete_problem.h"

namespace convecta::internal {

/// The integrals of one state.
struct Inventory {
  Inventory(const System &system, const Values &x, double time);

  /// Corrects a state that has been interpolated on another mesh. The correction is in proportion
  /// to the field's variation within each cell, so a uniform part stays as it is.
  void impose(const System &system, Values &x, Log &log) const;

private:
  double time;
  std::vector<double> levels; ///< They stand in for Point::typical, which depends on the mesh.
  std::map<unsigned, double> totals;

  /// The integral of a field's density, and that of its size.
  std::array<double, 2> integral(const System &system, const Values &x, unsigned field) const;
  void impose(const System &system, unsigned field, Values &x, Log &log) const;
};

} // namespace convecta::internal
