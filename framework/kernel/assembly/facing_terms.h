// The terms of BoundaryCondition::facing_terms. The rank of a face on the first boundary assembles
// them for both sides, at the same points, so that action and reaction cancel exactly.
#pragma once

#include "assembly/cell_assembler.h"

namespace convecta::internal {

class System;

/// This rank's part, for all local unknowns and before any constraint.
struct FacingTerms {
  /// Collective.
  FacingTerms(const System &system, const Values &x, bool with_jacobian);

  /// The residual that the Jacobian predicts for another state.
  Values residual_at(const Values &other_state) const;

  Values state, residual;
  std::vector<CellAssembler::OuterEntry> entries;
  SparseMatrix::Groups groups; ///< The unknowns that meet.
};

} // namespace convecta::internal
