// The translations and rotations of a vector field that nothing resists.
//
// They are found from the geometry and from the plugins' terms at points, and not from the matrix.
// A curved cell holds a rotation only roughly, so the matrix resists that by the mere error of the
// discretization, which would then decide the answer.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// The field  shift + spin x (place - centre).
struct RigidMotion {
  Coordinates shift, spin, centre;

  Coordinates at(const Coordinates &place) const {
    return shift + cross_product_3d(spin, place - centre);
  }
};

/// One connected part of a field, with the motions that are free. These are about 1 at its rim.
struct FreeBody {
  unsigned field;
  std::vector<unsigned> cells = {}; ///< This rank's.
  /// The places of the nodes that are not derived, by their first components.
  std::map<unsigned, Coordinates> nodes = {};
  double radius = 0;
  std::vector<RigidMotion> motions = {};
  double misfit = 0; ///< The greatest angle at which one of them crosses a curved wall.
};

/// For the fields with Gauge::no_rigid_motion. `labels` are those of label_parts(). A moving mesh
/// has none. Collective.
std::vector<FreeBody> find_free_bodies(const System &system, const FieldSet &active,
                                       const Values &labels, const Values &x);

/// A motion at the nodes of its body, and zero elsewhere. Collective.
Values nodal_motion(const Discretization &discretization, const FreeBody &body,
                    const RigidMotion &motion);

/// If the loads at this state drive a rigid motion of a solid body that changes no force, a
/// sentence that says so. Collective.
std::string find_lost_hold(const System &system, const FieldSet &active, const Values &x);

/// Such as "a translation along (1, 0)".
std::string describe(const RigidMotion &motion, double radius, const LocalMesh &mesh);

} // namespace convecta::internal
