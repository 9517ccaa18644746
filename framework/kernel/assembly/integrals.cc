#include "assembly/integrals.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

double area_of(const System &system, const Instance<BoundaryCondition> &condition) {
  const LocalMesh &mesh = system.discretization.mesh;
  CellMap map;
  double area = 0;
  for (unsigned f = 0; f < mesh.faces.size(); ++f) {
    if (std::count(system.conditions[f].begin(), system.conditions[f].end(), &condition) == 0)
      continue;
    const Face &face = mesh.faces[f];
    for (const MappedPoint &point :
         map.map(system.placement.shape(face.cell),
                 mesh.rules.gauss(mesh.cells[face.cell].degree + 1, face.number)))
      area += point.weight;
  }
  return ranks::sum(area);
}

double dead_volume(const LocalMesh &mesh) {
  CellMap map;
  double volume = 0;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (mesh.has_died(cell))
      for (const MappedPoint &point :
           map.map(mesh.shape(cell), mesh.rules.gauss(mesh.cells[cell].degree + 1)))
        volume += point.weight;
  return ranks::sum(volume);
}

std::vector<double> volume_integrals(const System &system) {
  const LocalMesh &mesh = system.discretization.mesh;
  CellMap map;
  std::vector<double> integrals;
  for (const auto &[requests, integrand] : system.plugins->volume_integrals) {
    double sum = 0;
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      if (system.scratches[mesh.cells[cell].zone].zone.admits(*requests))
        for (const MappedPoint &point :
             map.map(system.placement.shape(cell), mesh.rules.gauss(mesh.cells[cell].degree + 1)))
          sum += point.weight *
                 integrand(Coordinates({point.position[0], point.position[1], point.position[2]}));
    integrals.push_back(ranks::sum(sum));
  }
  return integrals;
}

} // namespace convecta::internal
