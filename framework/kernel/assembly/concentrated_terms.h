// The cells in which physics plugins act at a single place; see Setup::use_place.
#pragma once

#include "fe/discretization.h"
#include "plugins/point_scratch.h"

namespace convecta::internal {

struct ConcentratedTerms {
  const Physics *plugin;
  Rule rule;

  /// Per point, and not per volume of a mesh that has moved.
  void add(const Point &at, PointScratch &scratch) const;
};

/// By cell. Of those that hold a place, the first of the first rank counts. Collective.
using ConcentratedPlaces = std::multimap<unsigned, ConcentratedTerms>;
ConcentratedPlaces find_concentrated_terms(const LocalMesh &mesh, const PluginSet &plugins,
                                           const PointScratches &scratches);

} // namespace convecta::internal
