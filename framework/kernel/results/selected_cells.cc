#include "results/selected_cells.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

SelectedCells::SelectedCells(const System &system, const DomainSelection &extent) {
  const LocalMesh &mesh = system.discretization.mesh;
  if (extent.is_own) {
    select_own(system, *extent.requests);
    return;
  }
  for (unsigned z = 0; z < system.scratches.size(); ++z) {
    const RegionModel &zone = system.scratches[z].zone;
    zones.push_back(
        static_cast<char>(extent.regions.contains(zone.labels) && zone.provides(*extent.requests)));
  }
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (zones[mesh.cells[cell].zone] != 0)
      pieces.push_back({cell, no_face});
  // Where cells die, a selection may be empty for a time.
  const bool may_be_empty = !system.plugins->removers().empty();
  if (!ranks::any(!pieces.empty()) && !may_be_empty)
    throw InputError(
        extent.regions.origin,
        "These regions have no cell with all the fields and properties that this needs.");

  if (extent.boundaries) {
    pieces.clear();
    for (const Face &face : mesh.faces) {
      const bool is_named_within =
          face.is_embedded && !extent.boundaries->all && zones[*face.other_zone] != 0;
      const bool is_in = (is_named_within || mesh.bounds(face, zones)) &&
                         extent.boundaries->contains(mesh.face_labels[face.labels]);
      faces.push_back(static_cast<char>(is_in));
      if (is_in)
        pieces.push_back({face.cell, face.number});
    }
    if (!ranks::any(!pieces.empty()) && !may_be_empty)
      throw InputError(
          extent.boundaries->origin,
          "No face of these boundaries bounds the cells in question. For a face between "
          "two regions, name under Regions the side that it is seen from.");
  }
}

void SelectedCells::select_own(const System &system, const Requests &requests) {
  const LocalMesh &mesh = system.discretization.mesh;
  for (unsigned z = 0; z < system.scratches.size(); ++z)
    zones.push_back(static_cast<char>(system.scratches[z].zone.admits(requests)));
  for (unsigned cell = 0; !requests.is_condition && cell < mesh.cells.size(); ++cell)
    if (zones[mesh.cells[cell].zone] != 0)
      pieces.push_back({cell, no_face});
  for (unsigned face = 0; face < mesh.faces.size(); ++face)
    for (const Instance<BoundaryCondition> *condition : system.conditions[face])
      if (&condition->requests == &requests)
        pieces.push_back({mesh.faces[face].cell, mesh.faces[face].number});
}

std::vector<Piece> SelectedCells::surface(const LocalMesh &mesh) const {
  std::vector<Piece> found;
  for (const Face &face : mesh.faces)
    if (mesh.bounds(face, zones) && !face.is_periodic && !face.is_on_axis)
      found.push_back({face.cell, face.number});
  return found;
}

DomainSelection selection_of(Domain domain, const Requests &requests) {
  return domain.extent != nullptr
             ? *domain.extent
             : DomainSelection{&requests, {true, {}, requests.origin}, std::nullopt};
}

} // namespace convecta::internal
