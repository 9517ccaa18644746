// The polynomial map from the reference cell to a cell of the mesh.
#pragma once

#include "mesh/reference_cell.h"

#include <optional>
#include <string>

namespace convecta::internal {

/// A view of the places of a cell's nodes: all x, then all y, then all z.
struct CellShape {
  unsigned dim, degree;
  const double *coordinates;
  bool is_axisymmetric = false;

  Place node(unsigned i) const;
};

struct MappedPoint {
  Place position = {};
  std::array<Place, 3> inverse = {}; ///< inverse[a][j] = d(reference a) / d(x_j)
  double determinant = 0;
  double plain_weight = 0; ///< Of the quadrature, over the cell or the face.
  double weight = 0;       ///< With 2 pi r in an axisymmetric case.
  Place normal = {};
};

class CellMap {
public:
  const std::vector<MappedPoint> &map(const CellShape &shape, const Rule &rule);

  /// The reference point of a place, if the cell holds that place.
  std::optional<Place> locate(const CellShape &shape, const Place &place);

private:
  PaddedArray samples;
  std::vector<MappedPoint> points;
};

double distance(const Place &a, const Place &b);

/// Such as "(0.5, 1)", for messages.
std::string describe(const Place &place, unsigned dim);

} // namespace convecta::internal
