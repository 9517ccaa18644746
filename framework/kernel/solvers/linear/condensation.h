// Static condensation. With P for the unknowns of FieldOptions::is_condensed and U for the others,
// only  J_UU - J_UP J_PP^-1 J_PU  is factorized, and P follows cell by cell.
#pragma once

#include "fe/discretization.h"

#include <convecta/advanced/factorization.h>

namespace convecta::internal {

bool has_condensed_fields(const Discretization &discretization);

/// `analyse` makes the solver for the pattern that is left. Collective.
std::unique_ptr<DirectSolver> condensing_solver(
    const Discretization &discretization, const CompressedRows &pattern,
    const std::function<std::unique_ptr<DirectSolver>(const CompressedRows &)> &analyse);

} // namespace convecta::internal
