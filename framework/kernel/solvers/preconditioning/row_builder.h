// Collects the entries of a matrix on one field, and hands each row to the rank that owns it.
#pragma once

#include "fe/constraints.h"
#include "fe/discretization.h"

#include <convecta/advanced/preconditioner.h>

#include <boost/container/small_vector.hpp>

namespace convecta::internal {

class RowBuilder {
public:
  /// For one component of the field, or for all. Collective.
  RowBuilder(const Discretization &discretization, const Constraints &constraints, unsigned field,
             std::optional<unsigned> component);

  /// By local unknowns, which may be constrained.
  void add(unsigned row, unsigned column, double value);

  /// Collective.
  SparseRows finish();

private:
  using Row = boost::container::small_vector<std::pair<int, double>, 7>;

  void add_numbered(int row, int column, double value);
  void send_foreign_rows();

  const Constraints &constraints;
  std::vector<int> numbers; ///< The row of each local unknown; -1 if it has none.
  std::size_t first;
  std::vector<Row> rows;
  std::map<int, Row> foreign_rows;
};

} // namespace convecta::internal
