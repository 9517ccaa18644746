// Which boundary conditions act on each face, and what they prescribe at its nodes.
#pragma once

#include "fe/placement.h"
#include "plugins/point_scratch.h"

namespace convecta::internal {

/// What one condition says about one field on one face.
struct Prescription {
  struct Node {
    unsigned first_component;
    Place normal;
    double weight;
    std::array<std::optional<double>, 3> values = {};
    bool is_tangential = false, is_normal = false;
    std::optional<double> typical = {};
  };

  bool is_weak_constraint() const {
    return condition != nullptr && condition->requests.is_weak_constraint;
  }

  unsigned face, field;
  const Instance<BoundaryCondition> *condition; ///< Null for a zero that the kernel supplies.
  unsigned priority;                            ///< Higher for later conditions.
  std::vector<Node> nodes;
};

/// In the order of the faces. A condition that fixes all components of a field leaves the faces
/// for which a later one is given. The scratches must hide their fields. Collective.
std::vector<Prescription> prescribe_on_faces(const Placement &placement, const PluginSet &plugins,
                                             const PointScratches &scratches);

/// What one of those says at other points of its face.
std::vector<Prescription::Node> prescribe_at_points(const Placement &placement,
                                                    const PluginSet &plugins,
                                                    const PointScratches &scratches,
                                                    const Prescription &prescription,
                                                    const Rule &rule);

} // namespace convecta::internal
