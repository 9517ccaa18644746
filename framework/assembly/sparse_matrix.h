// The Jacobian as a sum over ranks: each rank holds the part from its own cells, in local indices.
// So assembly sends no message, and MUMPS takes the parts as they are.
#pragma once

#include "discretization/discretization.h"

namespace convecta::internal {

class SparseMatrix {
public:
  /// Couples all unknowns of each cell.
  explicit SparseMatrix(const Discretization &discretization);

  /// Collective.
  Values times(const Values &x) const;

  const Layout &layout;
  std::vector<std::size_t> starts;
  std::vector<int> columns; ///< Rising within each row.
  std::vector<double> values;
};

} // namespace convecta::internal
