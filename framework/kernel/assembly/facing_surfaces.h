// The two boundaries of each condition that has asked for BoundarySetup::face_each_other, as one
// state has displaced them. All ranks know all of their faces, so nothing here sends a message.
#pragma once

#include "fe/face_maps.h"
#include "plugins/point_scratch.h"

namespace convecta::internal {

class FacingSurfaces {
public:
  /// Collective.
  FacingSurfaces(const Discretization &discretization, const PluginSet &plugins);

  bool is_empty() const { return pairs.empty(); }

  /// `previous` is the state at the start of the time step, or empty.
  void displace(const Values &x, const Values &previous);

  /// One face: as given, at the start of the step, and now.
  struct Shapes {
    const DistantNodes::TiedFace *unknowns;
    FaceMap given, before, now;
    std::vector<Place> shifts = {}; ///< The present displacements of its nodes.
    Place centre = {};
    double radius = 0;
  };

  /// What one of this rank's faces on a first boundary has in common with one of the second that
  /// is near. That may be nothing.
  struct Meeting {
    /// Sets Point::opposite, once the point has the `outside` value of the displacement.
    void describe_opposite(std::size_t q, PointScratch &scratch) const;

    /// The points at which they would meet if one node of one side were displaced further.
    Meeting with_shift(unsigned side, std::size_t node, unsigned axis, double step) const;

    const Instance<BoundaryCondition> &condition;
    unsigned cell;
    std::array<Shapes, 2> sides;
    Rule rule;
    std::vector<std::array<Place, 2>> points = {}; ///< On either face.
  };

  /// Visits all those of one face together.
  void for_each_face(const std::function<void(const std::vector<Meeting> &)> &visit) const;

  /// Sets Point::opposite at any point of a cell's face, with no derivatives by the other side.
  void look_across(unsigned cell, int face, const Place &point, PointScratch &scratch) const;

private:
  struct Pair {
    const Instance<BoundaryCondition> *condition;
    std::vector<Shapes> faces;
    std::map<std::pair<unsigned, int>, std::size_t> own; ///< By cell and face number.
  };

  const Discretization &discretization;
  std::vector<Pair> pairs;
};

} // namespace convecta::internal
