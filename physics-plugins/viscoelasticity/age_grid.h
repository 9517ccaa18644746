// The ages at which an integral law keeps a deformation field.
//
// The past is cut into intervals that grow geometrically. On each, a field is the quadratic through
// three Radau points, and takes its inflow from the younger interval: the discontinuous Galerkin
// method in age, which is of fifth order and damps what it cannot resolve.
#pragma once

#include <convecta/polymer.h>

namespace convecta {

struct AgeGrid {
  AgeGrid(const Memory &memory, unsigned refinement);

  struct Age {
    double weight; ///< In an integral against the memory function.

    /// The derivative along the age is the sum of these factors times the fields from `first` on.
    std::size_t first;
    std::vector<double> slopes;
  };

  std::vector<Age> ages;
  double viscosity = 0, mean_time = 0; ///< At rest.
};

} // namespace convecta
