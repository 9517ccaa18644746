// A plane mesh that has taken the place of a distorted one. Checkpoints hold it.
#pragma once

#include "mesh/reference_cell.h"
#include "plugins/selection.h"

#include <convecta/advanced/file_mesh.h>

namespace convecta::internal {

struct RemadeMesh {
  /// What a point on a boundary has from the meshes before.
  struct Past {
    Place first_place;  ///< On the mesh that the case gave.
    Place displacement; ///< What is left of it. That is zero, but near a part whose mesh stays.
  };

  /// The vertices come first, and then the middles of the sides.
  struct Triangle {
    std::array<unsigned, 6> nodes;
    LabelSet regions;
  };

  /// On a boundary or an interface. The last node is the middle.
  struct Edge {
    std::array<unsigned, 3> nodes;
    LabelSet boundaries;
    std::array<Past, 3> pasts;
  };

  /// That of the nearest point on an edge.
  Past past_at(const Place &place) const;

  /// Each group has the index of its label as its name.
  FileMesh file() const;

  /// doc/checkpoints.md gives their order.
  std::vector<double> numbers() const;
  static RemadeMesh from_numbers(const std::vector<double> &numbers);

  std::vector<Place> nodes;
  std::vector<Triangle> triangles;
  std::vector<Edge> edges;
  double first_distortion = 1; ///< That of its cells when it was made.
};

/// The point of the parabola through an edge's start, end and middle, from 0 to 1.
Place on_parabola(const Place &start, const Place &end, const Place &middle, double s);

} // namespace convecta::internal
