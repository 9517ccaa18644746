// The boundaries and interfaces of a plane mesh as it has moved, as smooth curves between corners.
#pragma once

#include "fe/placement.h"
#include "mesh/face_overlaps.h"
#include "mesh/remade_mesh.h"

namespace convecta::internal {

/// One face. Its cell lies to the left.
struct OutlinePiece {
  FaceMap given, moved;
  LabelSet boundaries, left;
  std::optional<LabelSet> right; ///< None on the outside.

  /// Whether it bounds a part whose mesh stays, such as an elastic solid. It then keeps its place
  /// on the new mesh, and its displacement.
  bool is_anchored;
};

/// Its parameter runs from 0 to the number of its pieces.
struct OutlineCurve {
  /// On the new mesh.
  Place place(double u) const;
  Place displacement(double u) const;
  Place given_place(double u) const;
  double end() const { return static_cast<double>(pieces.size()); }

  std::vector<OutlinePiece> pieces;
  std::array<unsigned, 2> corners; ///< Curves that meet have the same number there.

  /// At its two ends, and blended between. Zero but at a corner that is anchored.
  std::array<Place, 2> kept_displacements = {};
  std::vector<double> lengths = {}; ///< Up to the start of each piece, and to its end.

private:
  std::pair<const OutlinePiece *, Place> piece_at(double u) const;
};

/// From a flag for each zone, whether its mesh moves. All ranks get the same curves. Collective.
std::vector<OutlineCurve> find_outline(const Placement &placement,
                                       const std::vector<char> &zone_moves);

} // namespace convecta::internal
