// The Krylov methods, on the unknowns that each rank owns. All are collective.
#pragma once

#include <convecta/advanced/gmres.h>

namespace convecta::internal {

/// deal.II's.
KrylovResult conjugate_gradients(const KrylovProblem &problem);
KrylovResult bicgstab(const KrylovProblem &problem);

} // namespace convecta::internal
