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
  /// The same that lies in line with a place, across two axes.
  Place in_line_with(const Place &place, const std::array<Place, 2> &axes) const;
  /// The unit normal on the side of `normal`.
  Place normal_at(const Place &point) const;
  /// In 2D the second is the unit vector across the plane.
  std::array<Place, 2> tangents(const Place &point) const;

  unsigned dim, degree;
  std::vector<Place> nodes;
  Place normal; ///< Outward, at its centre.

private:
  /// Newton's method for a miss that is normal to the axes, or else to the tangents.
  Place foot_of(const Place &place, const std::array<Place, 2> *axes) const;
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

/// The part of a face that has another one in line with its normal, however far away. The weights
/// are shares of the first reference face, and those of neighbouring others add up exactly.
std::vector<Overlap::Sample> shadow_on(const FaceMap &face, const FaceMap &other, const Line &line);

} // namespace convecta::internal
