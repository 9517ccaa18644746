// Contact and Coulomb's friction by Nitsche's method, as Chouly and Hild have it. With the solid's
// own traction t, the other surface's normal n and a stiffness k, the contact exerts
//   p = max(0, t . n - k gap)  along n,  and across it  t - k slip,  but at most  friction * p.
// The exact solution meets that for any k, so k is no penalty, and needs no tuning.
#pragma once

#include <convecta/boundary_condition.h>
#include <convecta/deformed_solid.h>

namespace convecta {

class ContactLaw {
public:
  /// How a point of the solid lies to the other surface.
  struct Touch {
    Real gap;
    Vector normal; ///< Out of the other surface.
    Vector slip;   ///< Relative to it: in this time step, or else since the start.
    /// In a steady case, that of a surface which moves along itself.
    Vector steady_velocity = {};
  };
  using Finder = std::function<std::optional<Touch>(const Point &)>;

  /// Offers NAME gap and NAME pressure. The last is the default Heat share.
  ContactLaw(BoundarySetup &setup, Finder find_touch, double heat_share);

  /// All per undeformed area.
  struct Exchange {
    Vector force = {}; ///< On the solid.
    Real pressure = 0, friction_heat = 0;
    bool touches = false;
  };
  Exchange exchange(const Point &at, const Touch &touch) const {
    return exchange(at, touch, at.normal());
  }

  /// Per undeformed area.
  Real conductance(const Point &at, const Exchange &now) const {
    return shape.area(at) * (now.touches ? pressed_conductance(at) : open_conductance(at));
  }
  bool conducts() const { return !pressed_conductance.is_zero() || !open_conductance.is_zero(); }
  bool has_friction() const { return !friction.is_zero(); }

  const Field<Vector> d;
  const Field<Scalar> T;
  const Coefficient<Scalar> friction, heat_share;

private:
  /// On the plane with that normal in the mesh.
  Exchange exchange(const Point &at, const Touch &touch, const Vector &normal) const;
  Real true_pressure(const Point &at, const Touch &touch) const;
  void add_friction(const Point &at, const Touch &touch, const Vector &traction,
                    const Real &stiffness, Exchange &result) const;

  Finder find_touch;
  Peers<Solid> solids;
  DeformedSolid shape;
  Coefficient<Scalar> pressed_conductance, open_conductance;
  double stiffness_factor;
  std::function<void(const std::string &)> objection;
};

} // namespace convecta
