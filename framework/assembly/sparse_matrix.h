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

  /// Calls `visit(row, column, value)` for this rank's entries.
  template <class Visit> void for_each(const Visit &visit) const {
    for (std::size_t row = 0; row + 1 < starts.size(); ++row)
      for (std::size_t k = starts[row]; k < starts[row + 1]; ++k)
        visit(row, columns[k], values[k]);
  }

  const Layout &layout;
  std::vector<std::size_t> starts;
  std::vector<int> columns; ///< Rising within each row.
  std::vector<double> values;
};

} // namespace convecta::internal
