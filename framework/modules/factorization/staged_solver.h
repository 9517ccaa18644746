// A direct solver for fields of which some do not act back on others, as a stream function or a
// tracer does not on the flow. The matrix is then block triangular. Its diagonal blocks are
// factorized apart, which takes a fraction of the time and memory.
#pragma once

#include "scaling_solver.h"

namespace convecta::factorization {

/// With the stage of each local unknown. Entries in the columns of later stages must be zero.
/// Collective.
std::unique_ptr<DirectSolver> staged_solver(const CompressedRows &pattern, Precision precision,
                                            const std::vector<unsigned> &stage_of,
                                            unsigned n_stages);

} // namespace convecta::factorization
