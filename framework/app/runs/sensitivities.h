// The derivatives of one result by all constants, from one adjoint solution z:
//   dJ/dc = d/dc (J - z . F),  with the free unknowns held.
// Plugins keep their constants as plain numbers, so that last derivative is a central difference.
// It costs two residuals, and no solve.
#pragma once

#include "app/case.h"

namespace convecta::internal {

struct Derivative {
  std::string constant;
  double value;
  double derivative; ///< NaN if the constant cannot be varied, as a number of cells cannot.
};

/// At the value of the continued constant that the level has. Collective.
std::vector<Derivative> find_sensitivities(Case &problem, Level &level, double value, Log &log);

} // namespace convecta::internal
