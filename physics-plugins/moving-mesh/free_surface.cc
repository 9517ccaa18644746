// A surface that moves with the fluid (Reddy and Gartling 6.2.2):  (u / porosity - w) . n = 0.
//
// The tension is a stress  sigma (I - n n)  within the surface. In the weak form that gives both
// the pressure of the curvature and Marangoni's traction, with no second derivative.
#include "moving_surface.h"

#include <convecta/carrier.h>

namespace convecta {
namespace {

Tensor within_surface(const Point &at) {
  Tensor projection(isotropic(1));
  return projection - outer_product(at.normal(), at.normal());
}

/// Where fluid passes along the nodes, the shape of the surface is advected, and needs upwinding.
Vector surface_shift(const Point &at, const Vector &passing) {
  Real square = 4.0 * at.degree() * at.degree() * (passing * at.cell_metric() * passing);
  if (at.time_step() > 0)
    square += 4 / (at.time_step() * at.time_step());
  return square > 0 ? Vector(passing / sqrt(square)) : Vector();
}

class FreeSurface : public BoundaryCondition {
public:
  explicit FreeSurface(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), surface(setup), carrier(setup),
        sigma(setup.coefficient("Surface tension", "N/m", "It may depend on the temperature.", 0,
                                non_negative)),
        P(setup.coefficient("Pressure", "Pa", "That of the gas outside.", 0)),
        object(setup.objection("Pressure")) {
    surface.read_spacing(setup);
    setup.tag_faces(plugin_tags::impermeable);
    setup.separate_tagged(plugin_tags::jumps_between_fluids);
    setup.choose_faces([this](const FaceSides &face) { return acts_from(face); });
  }

  void face(const Point &at, Residual &r) const override {
    const Vector &n = at.normal();
    r.value(u) += P(at) * n;
    if (!sigma.is_zero())
      r.gradient(u) += sigma(at) * within_surface(at);
    const Vector passing = carrier.velocity(at) - at.mesh_velocity();
    r.value(surface.force) -= passing * n;
    r.gradient(surface.force) -= (passing * n) * surface_shift(at, within_surface(at) * passing);
    surface.push(at, r);
  }

private:
  /// Between two liquids the terms count once, from a side whose mesh moves.
  bool acts_from(const FaceSides &face) const {
    if (!face.other || !face.own.has(u) || !face.other->has(u) ||
        face.own.regions == face.other->regions)
      return face.by_default;
    if (face.is_named && !P.is_zero())
      object("An interface between two liquids has no gas outside.");
    if (face.own.has(surface.d) != face.other->has(surface.d))
      return face.is_named && face.own.has(surface.d);
    return face.is_named && face.own.regions < face.other->regions;
  }

  Field<Vector> u;
  MovingSurface surface;
  Carrier carrier;
  Coefficient<Scalar> sigma, P;
  std::function<void(const std::string &)> object;
};

CONVECTA_PLUGIN(FreeSurface, "free surface",
                "A surface toward a gas or another liquid, which moves with the fluid.");

/// By Young's law, the contact line is pulled along the wall by  sigma cos(angle).
class Wetting : public BoundaryCondition {
public:
  explicit Wetting(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), d(setup.target<Vector>("mesh displacement")),
        sigma(setup.coefficient("Surface tension", "N/m", "That of the free surface.", required,
                                non_negative)),
        angle(setup.number("Contact angle", "degree", "Within the fluid.", 90, between(0, 180))),
        friction(setup.coefficient("Friction", "Pa s/m", "Viscosity over slip length.", 0,
                                   non_negative)) {
    setup.use_free_edges(u);
  }

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.no_normal_flow(u);
    prescribed.no_normal_flow(d);
  }

  void face(const Point &at, Residual &r) const override {
    r.value(u) += friction(at) * at.value(u);
  }

  void free_edge(const Point &at, const Vector &outward, Residual &r) const override {
    r.value(u) -= sigma(at) * std::cos(angle * M_PI / 180) * outward;
  }

private:
  Field<Vector> u, d;
  Coefficient<Scalar> sigma;
  double angle;
  Coefficient<Scalar> friction;
};

CONVECTA_PLUGIN(Wetting, "wetting",
                "A flat wall along which a contact line slides, at a given angle.");

} // namespace
} // namespace convecta
