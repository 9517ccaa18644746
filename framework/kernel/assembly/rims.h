// Terms on the edges of faces; see BoundarySetup::extend_walls and use_free_edges.
#pragma once

#include "assembly/cell_assembler.h"

namespace convecta::internal {

class System;

struct Rim {
  const Instance<BoundaryCondition> *condition; ///< That which has asked for it.
  double duct_length;                           ///< Zero for a free edge.
  unsigned side; ///< The other face of the same cell that has this edge.
};

/// By the face whose edge it is.
using Rims = std::multimap<unsigned, Rim>;

/// Collective.
Rims find_rims(const System &system,
               const std::map<const Instance<BoundaryCondition> *, double> &areas);

void add_rim_terms(const System &system, const Rim &rim, unsigned face, CellAssembler &assembler,
                   PredictedValues *predictions);

} // namespace convecta::internal
