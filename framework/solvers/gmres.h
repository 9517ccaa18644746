// deal.II's GMRES, for Values.
#pragma once

#include "discretization/layout.h"

#include <functional>
#include <optional>

namespace convecta::internal {

struct KrylovResult {
  std::optional<Values> solution; ///< None if the iterations did not suffice.
  unsigned iterations = 0;
};

/// Solves  apply(x) = b  until the norm of the residual over `sizes` has fallen by `reduction`.
KrylovResult gmres(const Layout &layout, const std::function<Values(const Values &)> &apply,
                   const Values &b, const Values &sizes, double reduction,
                   unsigned most_iterations);

} // namespace convecta::internal
