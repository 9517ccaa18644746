// The plugin kind for the surfaces under Mesh/Curved boundaries. The kernel bends the coarse cells
// until their faces lie on the surface.
#pragma once

#include <convecta/plugin.h>
#include <convecta/setup.h>

namespace convecta {
inline namespace advanced {

/// In two dimensions it is a curve.
class CurvedSurface : public Plugin {
public:
  static constexpr const char *kind = "curved surface";
  using Input = Setup;

  /// Called first, with the vertices of its faces, for a size that the user has left open.
  virtual void fit(const std::vector<Coordinates> & /*vertices*/) {}

  /// The point of the surface that is nearest to x. Where there is none, it may be not finite.
  virtual Coordinates nearest_point(const Coordinates &x) const = 0;

  /// The least radius of curvature. It tells how far off the surface a vertex may lie.
  virtual double radius() const = 0;
};

} // namespace advanced
} // namespace convecta
