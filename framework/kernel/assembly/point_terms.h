// The terms of the plugins, point by point, for what asks about them and not their integrals.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

/// Calls `visit(rule, add_terms)` for the inside of a cell, for its concentrated terms, and for
/// each of its faces that has terms. `add_terms(at)` puts all terms at a point of that rule into
/// the scratch's residual.
template <class Visit>
void for_each_integral(const System &system, unsigned cell, const Visit &visit) {
  const LocalMesh &mesh = system.discretization.mesh;
  PointScratch &scratch = system.scratches[mesh.cells[cell].zone];
  const unsigned n_points = mesh.cells[cell].degree + 1;
  visit(mesh.rules.gauss(n_points), [&](const Point &at) {
    scratch.clear_terms();
    scratch.add_physics(at, scratch.residual);
  });
  for (auto [one, end] = system.concentrated_places.equal_range(cell); one != end; ++one)
    visit(one->second.rule, [&, &own = one->second](const Point &at) {
      scratch.clear_terms();
      own.add(at, scratch);
    });
  unsigned face = std::partition_point(mesh.faces.begin(), mesh.faces.end(),
                                       [&](const Face &one) { return one.cell < cell; }) -
                  mesh.faces.begin();
  for (; face < mesh.faces.size() && mesh.faces[face].cell == cell; ++face)
    if (!system.conditions[face].empty() || !system.bounded_physics[face].empty())
      visit(mesh.rules.gauss(n_points, mesh.faces[face].number), [&](const Point &at) {
        scratch.clear_terms();
        system.all_face_terms(face, at, scratch);
      });
}

} // namespace convecta::internal
