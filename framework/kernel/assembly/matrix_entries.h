// Adds the Jacobian of a cell to the matrix, through the constraints.
#pragma once

#include "assembly/cell_assembler.h"

namespace convecta::internal {

/// The share of a cell's row or column that goes to a free unknown.
struct Share {
  int unknown;
  unsigned position, field;
  double weight;
};

void find_shares(const CellAssembler &cell, const Constraints &constraints, const FieldSet &active,
                 std::vector<Share> &shares);

/// What the pattern has no room for is left out.
void add_to_matrix(const CellAssembler &cell, std::vector<Share> &shares, SparseMatrix &matrix);

/// The residual gets what the change to the constrained values adds.
void add_outer_entries(const std::vector<CellAssembler::OuterEntry> &entries,
                       const Constraints &constraints, const Values &x, SparseMatrix &matrix,
                       const std::vector<unsigned short> &field_of, Values &residual);

} // namespace convecta::internal
