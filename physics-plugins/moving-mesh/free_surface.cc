// A surface that moves with the fluid (Reddy and Gartling 6.2.2):  (u - w) . n = 0.  A force along
// the normal makes the mesh meet that, and leaves its nodes free to spread along the surface.
//
// The tension is a stress  sigma (I - n n)  within the surface. In the weak form that gives both
// the pressure of the curvature and Marangoni's traction, with no second derivative.
#include <convecta/boundary_condition.h>

namespace convecta {
namespace {

Tensor within_surface(const Point &at) {
  Tensor projection(isotropic(1));
  return projection - outer_product(at.normal(), at.normal());
}

class FreeSurface : public BoundaryCondition {
public:
  explicit FreeSurface(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), d(setup.target<Vector>("mesh displacement")),
        force(setup.multiplier<Scalar>(setup.name() + " force", "", d)),
        sigma(setup.coefficient("Surface tension", "N/m", "It may depend on the temperature.", 0,
                                non_negative)),
        P(setup.coefficient("Pressure", "Pa", "That of the gas outside.", 0)) {}

  void face(const Point &at, Residual &r) const override {
    const Vector &n = at.normal();
    r.value(u) += P(at) * n;
    if (!sigma.is_zero())
      r.gradient(u) += sigma(at) * within_surface(at);
    r.value(force) += (at.mesh_velocity() - at.value(u)) * n;
    r.value(d) += at.value(force) * n;
  }

private:
  Field<Vector> u, d;
  Field<Scalar> force;
  Coefficient<Scalar> sigma, P;
};

CONVECTA_PLUGIN(FreeSurface, "free surface", "A surface toward a gas, which moves with the fluid.");

/// By Young's law, a wetted wall has the energy  -sigma cos(angle)  per area.
class Wetting : public BoundaryCondition {
public:
  explicit Wetting(BoundarySetup &setup)
      : u(setup.target<Vector>("velocity")), d(setup.target<Vector>("mesh displacement")),
        sigma(setup.coefficient("Surface tension", "N/m", "That of the free surface.", required,
                                non_negative)),
        angle(setup.number("Contact angle", "degree", "Within the fluid.", 90, between(0, 180))),
        friction(setup.coefficient("Friction", "Pa s/m", "Viscosity over slip length.", 0,
                                   non_negative)) {}

  void prescribe(const Point & /*at*/, Prescribed &prescribed) const override {
    prescribed.tangential(u);
    prescribed.tangential(d);
  }

  void face(const Point &at, Residual &r) const override {
    r.gradient(u) -= sigma(at) * std::cos(angle * M_PI / 180) * within_surface(at);
    r.value(u) += friction(at) * at.value(u);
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
