// The cells and faces of this rank that a Domain stands for.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// A cell, or one of its faces.
struct Piece {
  unsigned cell;
  int face;
};

struct SelectedCells {
  /// Throws if it is empty on all ranks. Collective.
  SelectedCells(const System &system, const DomainSelection &extent);

  std::vector<char> zones, faces; ///< Flags for those of the mesh.
  std::vector<Piece> pieces;

  /// The faces that bound the zones.
  std::vector<Piece> surface(const LocalMesh &mesh) const;

private:
  void select_own(const System &system, const Requests &requests);
};

/// The default Domain is all cells that have what its plugin needs.
DomainSelection selection_of(Domain domain, const Requests &requests);

} // namespace convecta::internal
