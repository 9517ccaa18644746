// Ties by the mortar method with a dual basis (Wohlmuth 2000). On each face of one side, the jump
// is orthogonal to the functions psi_j with  integral( psi_j N_k ) = D_j delta_jk.  That reads
//   D_j (u_j - P_j) = 0,
// where D_j is the integral of N_j, and P the projection of the other side onto the face.
#pragma once

#include "fe/elimination.h"
#include "fe/placement.h"

namespace convecta::internal {

class Mortar {
public:
  /// For all ties, on the mesh as it is placed. Collective.
  Mortar(const Placement &placement, const PluginSet &plugins);

  /// Unknowns that have constraints already keep them.
  void constrain(const Constraints &constraints, Elimination &elimination) const;

  /// One field on one face of the side that follows the other.
  struct Projection {
    const std::vector<Combination> *nodes;
    std::vector<Combination> jumps; ///< D_j (u_j - P_j) for each node.
  };

private:
  struct TiedField {
    unsigned n_components;
    std::vector<Projection> faces;
    std::set<unsigned> leaders; ///< The unknowns of the other side.
  };

  const Discretization *discretization;
  std::vector<TiedField> fields;
};

} // namespace convecta::internal
