// The cells and faces of this rank that a Domain stands for.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// A cell, or one of its faces.
struct Piece {
  unsigned cell;
  int face;
};

struct Cover {
  /// Throws if it is empty on all ranks. Collective.
  Cover(const System &system, const Extent &extent);

  std::vector<char> zones, faces; ///< Flags for those of the mesh.
  std::vector<Piece> pieces;
};

/// The default Domain is all cells that have what its plugin needs.
Extent extent_of(Domain domain, const Needs &needs);

} // namespace convecta::internal
