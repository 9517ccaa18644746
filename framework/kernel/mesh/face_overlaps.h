// Where the faces of two surfaces lie on each other, as a quadrature.
#pragma once

#include "mesh/cell_map.h"

namespace convecta::internal {

/// The values of the nodal shape functions at a point of a face, which has dim - 1 coordinates.
std::vector<double> face_shapes(unsigned dim, unsigned degree, const Place &point);

/// The polynomial map of one face.
struct FaceMap {
  Place position(const Place &point) const;
  /// The length or area for a unit of the reference face.
  double measure(const Place &point) const;
  /// The point of the face, continued beyond its rim, that is nearest to a place.
  Place nearest(const Place &place) const;

  unsigned dim, degree;
  std::vector<Place> nodes;
  Place normal; ///< Outward, at its centre.

private:
  std::array<Place, 2> tangents(const Place &point) const;
};

/// What two faces have in common.
struct Overlap {
  struct Sample {
    std::array<Place, 2> points; ///< On either face.
    double weight;
  };

  std::array<unsigned, 2> faces; ///< That of side 0, and that of side 1.
  std::vector<Sample> samples;
};

/// Faces lie on each other if they face each other across a gap that is small beside their size.
/// On flat parallelograms the samples integrate a product of polynomials of this degree exactly.
std::vector<Overlap> find_overlaps(const std::vector<FaceMap> &faces,
                                   const std::vector<unsigned> &sides, unsigned degree);

} // namespace convecta::internal
