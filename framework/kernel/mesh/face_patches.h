// The pieces in which cells of any levels meet, and the points that both sides of a piece share.
#pragma once

#include "mesh/local_mesh.h"

namespace convecta::internal {

/// A cell's face, or the part of it that one of its children would have.
struct FacePatch {
  unsigned cell, face;
  std::optional<unsigned> child;

  Key key; ///< The same from both sides.
  Orientation orientation;
};

/// Those of all faces of all cells, in the order of the cells. Collective.
std::vector<FacePatch> face_patches(const LocalMesh &mesh);

/// Gauss rules on patches, with enough points for the highest degree on any rank.
class PatchRules {
public:
  /// Collective.
  explicit PatchRules(const LocalMesh &mesh);

  const Rule &operator[](const FacePatch &patch);

  /// The place of a point of that rule in the order that both sides share.
  unsigned shared_position(const FacePatch &patch, unsigned q) const;

private:
  unsigned dim, n_points = 0;
  std::map<std::pair<unsigned, std::optional<unsigned>>, Rule> rules;
};

} // namespace convecta::internal
