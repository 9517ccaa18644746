// The entry Mesh/Transform, which moves the points of a generated mesh.
#pragma once

#include "input/reader.h"
#include "mesh/cell_map.h"

namespace convecta::internal {

class Transform {
public:
  Transform(Reader &reader, unsigned dim);
  explicit Transform(unsigned dim) : dim(dim) {} ///< The identity.

  bool is_given() const { return !components.empty(); }
  Place operator()(const Place &place) const;

  /// Replaces the coordinates of a cell's nodes. The nodes slide along the image of each edge until
  /// they are spaced as on a straight one. So a grading gives plain rectangles, even where its
  /// slope is zero, and a bent edge keeps its curve.
  void apply(unsigned degree, double *coordinates) const;

  Origin origin;

private:
  Place image(const CellShape &shape, const Place &reference) const;
  std::vector<double> even_spacing(const CellShape &shape, Place start, unsigned direction) const;

  unsigned dim;
  std::vector<Scope::Function> components;
};

} // namespace convecta::internal
