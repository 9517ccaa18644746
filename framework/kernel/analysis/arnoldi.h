// The eigenvalues of greatest size of an operator, by ARPACK's Arnoldi method.
#pragma once

#include "analysis/stability.h"

namespace convecta::internal {

/// Throws if this build lacks it.
void require_arpack(const Origin &asked_at);

/// The vectors hold the unknowns that this rank owns. Collective.
std::vector<Mode> largest_modes(const std::function<Values(const Values &)> &apply, Values start,
                                unsigned n_wanted);

} // namespace convecta::internal
