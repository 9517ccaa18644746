// A continuous field that is cut has its own nodes on each side. Each side is numbered as if the
// field lived there alone.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

/// For each cell, the bits of this field's cuts whose regions hold it. A flux unknown has the
/// sides of its primal field, and more for the materials.
std::vector<unsigned> sides_of(const LocalMesh &mesh, const PluginSet &plugins, unsigned field);

/// For each cell, a number that it shares with the cells whose materials give a property alike.
/// Empty if all materials do.
std::vector<unsigned> sides_by_property(const LocalMesh &mesh, const PluginSet &plugins,
                                        const std::string &property);

/// For each cell, a number that it shares with the cells that it reaches without crossing these
/// boundaries. The cells of the same regions always do. Collective.
std::vector<unsigned> sides_between(const LocalMesh &mesh,
                                    const std::vector<const Selection *> &boundaries);

/// As in numbering.h, for the cells of a space or those that come from them. Cells on different
/// sides share no node. Collective.
NodeNumbers number_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                         const std::vector<unsigned> &sides, const Space &space);
std::size_t count_nodes(const Topology &topology, const std::vector<unsigned> &degrees,
                        const std::vector<unsigned> &sides, const Space &space);

/// Whether some plugin cuts this field.
bool is_cut(const PluginSet &plugins, unsigned field);

} // namespace convecta::internal
