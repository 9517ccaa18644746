// The nodes that ties, facing boundaries and constraints between points join, wherever their cells
// are. Each rank has them all as ghosts, so that a tie can slide with no change to the layout of
// the unknowns.
#pragma once

#include "fe/numbering.h"
#include "mesh/local_mesh.h"

namespace convecta::internal {

class PluginSet;
struct Space;

/// The masters of all combinations here are first components.
struct DistantNodes {
  struct TiedFace {
    unsigned side; ///< Which of the two boundaries has it.
    /// For each field, its nodes on the face; none where it does not live.
    std::vector<std::vector<Combination>> nodes;
  };

  struct Tie {
    std::vector<unsigned> own_faces;
    std::vector<TiedFace> faces; ///< The own ones of each rank in turn.
  };

  DistantNodes() = default;

  /// Adds the nodes to NodeNumbers::outside. Collective.
  DistantNodes(const LocalMesh &mesh, const PluginSet &plugins, const std::vector<Space> &spaces,
               std::vector<NodeNumbers> &numbers);

  /// Turns the masters into local indices, once the unknowns are numbered.
  void resolve(const std::vector<Space> &spaces);

  bool is_empty() const { return ties.empty() && facings.empty() && points.empty(); }

  std::vector<Tie> ties;    ///< In the order of their conditions.
  std::vector<Tie> facings; ///< By Facing::index.

  /// The field and its value at the place of each term of each constraint, in their order.
  std::vector<std::pair<unsigned, Combination>> points;
};

} // namespace convecta::internal
