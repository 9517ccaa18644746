// The Jacobian as its point Jacobians, which a product contracts with the shape functions anew. For
// any plugin that needs a few hundred bytes for each unknown, whatever the degree.
#pragma once

#include "assembly/matrix_free/batch_product.h"
#include "assembly/system.h"

namespace convecta::internal {

/// As in a SparseMatrix, the rows and columns of constrained unknowns are zero. All members are
/// collective.
class MatrixFreeJacobian {
public:
  MatrixFreeJacobian(const Discretization &discretization, FieldSet active);

  /// Its sums of absolute values are estimates. The system must live until the next call.
  System::Linearization linearize(const System &new_system, const Values &x, System::Method method,
                                  Predictions *predictions);

  /// y = J x, within some rows and columns. It reads the unknowns of x that this rank owns and
  /// completes the others. Outside those rows, y is of no use.
  void multiply(Values &x, Values &y, const FieldSet &rows, const FieldSet &columns) const;

  /// Until the next linearization. It loses the terms in Laplacians, and those by which upwinding
  /// couples the points of a cell.
  void transpose();

  /// The bytes that one product reads of this rank's part.
  std::size_t memory() const;

  const Discretization &discretization;
  const FieldSet active; ///< The fields that are solved for.
  const System *system = nullptr;
  bool is_transposed = false;
  std::set<unsigned> free_fields; ///< Those with a rigid motion that nothing resists.
  std::vector<Batch> batches;
  std::vector<CellAssembler::OuterEntry> outer_entries;
  Couplings couplings; ///< Those on any rank. `within` has those across faces too.

private:
  /// On the nodes of this rank's cells, with no regard to constraints.
  void add_product(const Values &x, Values &y, const FieldSet &rows, const FieldSet &columns) const;
  void find_couplings();

  BatchBuilder builder;
  mutable BatchProduct product;
};

} // namespace convecta::internal
