// The assembled Jacobian, whose pattern grows with the couplings that the plugins turn out to have.
#pragma once

#include "fe/constraints.h"
#include "fe/discretization.h"

#include <convecta/advanced/compressed_rows.h>

namespace convecta::internal {

/// For each two fields, whether the equation of the first depends on the second: within a cell, and
/// across its faces.
struct Couplings {
  explicit Couplings(std::size_t n_fields)
      : within(n_fields, std::vector<bool>(n_fields)), across(within) {}

  std::vector<std::vector<bool>> within, across;
};

class SparseMatrix : public CompressedRows {
public:
  /// It starts with room for all couplings of scalars and vectors. Tensors are too large for that.
  /// The fields that are not `active` have nothing but a zero on the diagonal.
  SparseMatrix(const Discretization &discretization, FieldSet active);

  /// Makes room for what any rank has found, and returns whether that was missing. Then all values
  /// are zero. Collective.
  bool make_room(const Couplings &found);

  /// Makes room for the masters of constraints that reach into other cells. Collective.
  void follow(const Constraints &constraints);

  /// Makes room for all couplings within each of some sorted lists of unknowns. Collective.
  using Groups = std::set<std::vector<unsigned>>;
  void join(const Groups &wanted);

  /// Whether some two active fields have no room to couple within a cell.
  bool may_lack_room() const;

  /// See System::Linearization.
  std::vector<Values> row_sums() const;

  const FieldSet active;
  Couplings couplings;     ///< Symmetric, as the pattern is.
  unsigned n_patterns = 0; ///< Counts the changes of the pattern.

private:
  void build_pattern();

  const Discretization &discretization;
  std::map<unsigned, std::set<unsigned>> masters; ///< By unknown, as of follow().
  Groups groups;
};

} // namespace convecta::internal
