// The mesh as one state has displaced it, for what needs its shape and not the derivatives of that.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

class Placement {
public:
  /// With no state the mesh is as it was given.
  explicit Placement(const Discretization &discretization, Values state = {})
      : discretization(discretization), state(std::move(state)) {}

  /// It holds until the next call.
  CellShape shape(unsigned cell) const;

  const Discretization &discretization;
  Values state;

private:
  mutable std::vector<double> coordinates;
};

} // namespace convecta::internal
