#include "assembly/concentrated_terms.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

void ConcentratedTerms::add(const Point &at, PointScratch &scratch) const {
  plugin->concentrated_terms(at, scratch.residual);
  for (const Slot &slot : scratch.slots)
    if (scratch.motion && slot.field != scratch.motion->index)
      *slot.f0 /= scratch.data.stretch;
}

ConcentratedPlaces find_concentrated_terms(const LocalMesh &mesh, const PluginSet &plugins,
                                           const PointScratches &scratches) {
  ConcentratedPlaces found;
  CellMap map;
  for (const Instance<Physics> &instance : plugins.physics) {
    const std::optional<Coordinates> &wanted = instance.requests.place;
    if (!wanted)
      continue;
    const Place place = {(*wanted)[0], (*wanted)[1], (*wanted)[2]};
    std::optional<Place> point;
    unsigned cell = 0;
    bool has_died = false;
    for (; cell < mesh.cells.size(); ++cell)
      if (mesh.has_died(cell))
        has_died |= map.locate(mesh.shape(cell), place).has_value();
      else if (scratches[mesh.cells[cell].zone].zone.runs(instance) &&
               (point = map.locate(mesh.shape(cell), place)))
        break;
    const double owner = ranks::min(point ? ranks::mine() : ranks::count());
    if (!ranks::any(point || has_died))
      throw InputError(instance.requests.place_origin,
                       "The point " + describe(place, mesh.dim) +
                           " lies outside the cells on which this acts.");
    if (point && owner == ranks::mine())
      found.insert({cell, {instance.plugin.get(), Rule(mesh.dim, *point)}})
          ->second.rule.is_concentrated = true;
  }
  return found;
}

} // namespace convecta::internal
