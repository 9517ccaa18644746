// The Jacobian as a sum over ranks: each rank holds the part from its own cells, in local indices.
// So assembly sends no message, and MUMPS takes the parts as they are.
#pragma once

#include "discretization/discretization.h"

namespace convecta::internal {

/// For each two fields, whether the equation of the first depends on the second: within a cell, and
/// across its faces.
struct Couplings {
  explicit Couplings(std::size_t n_fields)
      : within(n_fields, std::vector<bool>(n_fields)), across(within) {}

  std::vector<std::vector<bool>> within, across;
};

class SparseMatrix {
public:
  /// It starts with room for all couplings of scalars and vectors. Tensors are too large for that.
  /// The fields that are not `active` have nothing but a zero on the diagonal.
  SparseMatrix(const Discretization &discretization, FieldSet active);

  /// Makes room for what any rank has found, and returns whether that was missing. Then all values
  /// are zero. Collective.
  bool make_room(const Couplings &found);

  /// Collective.
  Values times(const Values &x) const;

  /// See System::Linearization.
  std::vector<Values> row_sums() const;

  const Layout &layout;
  const FieldSet active;
  Couplings couplings;     ///< Symmetric, as the pattern is.
  unsigned n_patterns = 0; ///< Counts the changes of the pattern.
  std::vector<std::size_t> starts;
  std::vector<int> columns; ///< Rising within each row.
  std::vector<double> values;

private:
  void build_pattern();

  const Discretization &discretization;
};

} // namespace convecta::internal
