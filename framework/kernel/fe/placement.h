// The mesh as one state has displaced it, for what needs its shape and not the derivatives of that.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

class Placement {
public:
  /// With no state the mesh is as it was given.
  explicit Placement(const Discretization &discretization, Values state = {},
                     Moves by = Moves::mesh)
      : discretization(discretization), state(std::move(state)), by(by) {}

  /// It holds until the next call.
  CellShape shape(unsigned cell) const;

  const Discretization &discretization;
  Values state;

private:
  Moves by; ///< The kind of field that displaces it.
  mutable std::vector<double> coordinates;
};

} // namespace convecta::internal
