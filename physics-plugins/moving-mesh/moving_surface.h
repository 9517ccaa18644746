// What lets faces of the mesh follow a surface. A force along the normal makes the mesh meet one
// equation at each node, and springs within the surface spread the nodes.
#pragma once

#include <convecta/boundary_condition.h>

namespace convecta {

class MovingSurface {
public:
  explicit MovingSurface(BoundarySetup &setup)
      : d(setup.target<Vector>("mesh displacement")),
        force(setup.multiplier<Scalar>(setup.name() + " force", "", d)),
        stiffness(setup.property("Mesh stiffness")) {}

  void read_spacing(BoundarySetup &setup) {
    spacing = setup.number(
        "Spacing", "", "How firmly the surface keeps its nodes evenly spread, in layers of cells.",
        100, non_negative);
  }

  /// The terms in the equation of the mesh.
  void push(const Point &at, Residual &r) const {
    const Vector &n = at.normal();
    r.value(d) += at.value(force) * n;
    Vector first_normal = n + n * at.gradient(d);
    first_normal /= norm(first_normal);
    r.gradient(d) += spacing * at.cell_size() * stiffness(at) *
                     (at.gradient(d) - outer_product(at.gradient(d) * first_normal, first_normal));
  }

  const Field<Vector> d;
  const Field<Scalar> force; ///< Its equation is that of the surface.

private:
  Property<Scalar> stiffness;
  double spacing = 0;
};

} // namespace convecta
