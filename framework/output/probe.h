// Integrals, maxima, point values and fluxes of a solution.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// All members are collective. See Solution for what they return.
class Probe {
public:
  using Quantity = Solution::Quantity;

  Probe(const System &system, const Values &x);

  double integral(const Extent &extent, const Quantity &quantity);
  double maximum(const Extent &extent, const Quantity &quantity);
  std::vector<Real> at(const Extent &extent, const Place &place,
                       const std::vector<Quantity> &quantities);
  std::vector<double> flux(const Extent &extent, unsigned field);

private:
  /// A cell, or one of its faces.
  struct Piece {
    unsigned cell;
    int face;
  };

  /// What an Extent comes to on this rank, with flags for the mesh's zones and faces.
  struct Cover {
    std::vector<char> zones, faces;
    std::vector<Piece> pieces;
  };

  struct Peak {
    double value;
    Piece piece;
    Place reference;
  };

  const Cover &cover(const Extent &extent);
  Peak highest(const Piece &piece, const Rule &rule, const Quantity &quantity);
  double climb(Peak peak, const Quantity &quantity);

  const System &system;
  const LocalMesh &mesh;
  const Values &x;
  CellValues values;
  std::map<const Extent *, Cover> covers;
};

} // namespace convecta::internal
