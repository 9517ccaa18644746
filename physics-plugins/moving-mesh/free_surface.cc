// A surface that moves with the fluid (Reddy and Gartling 6.2.2):  (u / porosity - w) . n = 0.  A
// force along the normal makes the mesh meet that, and springs within the surface spread its nodes.
//
// The tension is a stress  sigma (I - n n)  within the surface. In the weak form that gives both
// the pressure of the curvature and Marangoni's traction, with no second derivative.
#include <convecta/boundary_condition.h>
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
      : u(setup.target<Vector>("velocity")), d(setup.target<Vector>("mesh displacement")),
        carrier(setup), force(setup.multiplier<Scalar>(setup.name() + " force", "", d)),
        sigma(setup.coefficient("Surface tension", "N/m", "It may depend on the temperature.", 0,
                                non_negative)),
        P(setup.coefficient("Pressure", "Pa", "That of the gas outside.", 0)),
        stiffness(setup.property("Mesh stiffness")),
        spacing(setup.number(
            "Spacing", "",
            "How firmly the surface keeps its nodes evenly spread, in layers of cells.", 100,
            non_negative)) {
    setup.tag_faces(plugin_tags::impermeable);
  }

  void face(const Point &at, Residual &r) const override {
    const Vector &n = at.normal();
    r.value(u) += P(at) * n;
    if (!sigma.is_zero())
      r.gradient(u) += sigma(at) * within_surface(at);
    const Vector passing = carrier.velocity(at) - at.mesh_velocity();
    r.value(force) -= passing * n;
    r.gradient(force) -= (passing * n) * surface_shift(at, within_surface(at) * passing);
    r.value(d) += at.value(force) * n;

    Vector first_normal = n + n * at.gradient(d);
    first_normal /= norm(first_normal);
    r.gradient(d) += spacing * at.cell_size() * stiffness(at) *
                     (at.gradient(d) - outer_product(at.gradient(d) * first_normal, first_normal));
  }

private:
  Field<Vector> u, d;
  Carrier carrier;
  Field<Scalar> force;
  Coefficient<Scalar> sigma, P;
  Property<Scalar> stiffness;
  double spacing;
};

CONVECTA_PLUGIN(FreeSurface, "free surface", "A surface toward a gas, which moves with the fluid.");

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
