// A sparse matrix as a sum over ranks: each rank holds the part from its own cells, in local
// indices. So assembly sends no message, and the direct solver takes the parts as they are.
#pragma once

#include <convecta/advanced/layout.h>

namespace convecta {
inline namespace advanced {

struct CompressedRows {
  explicit CompressedRows(const Layout &layout) : layout(layout) {}

  /// Collective.
  Values times(const Values &x) const;

  const Layout &layout; ///< Of the rows.
  std::vector<std::size_t> starts;
  std::vector<int> columns; ///< Rising within each row.
  std::vector<double> values;
};

} // namespace advanced
} // namespace convecta
