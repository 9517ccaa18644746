// Carrying solutions from one mesh to another of the same trees, on any other ranks.
#pragma once

#include "fe/discretization.h"

namespace convecta::internal {

/// Cells and the states on them, apart from any numbering. Checkpoints hold these records as they
/// are.
///
/// A record starts with the cell's tree, level, three indices and degree. Polynomials follow: the
/// cell's shape, and then each field of each state. A polynomial is a degree, and the values at the
/// Gauss-Lobatto nodes of one component after the other. Degree 0 has none, and stands for a field
/// that does not live on the cell or a shape that is not needed.
struct PackedCells {
  std::vector<std::string> field_names;
  std::vector<unsigned> n_components;
  std::vector<Record> records;

  /// Then unpack_cells() takes that state, and a symmetric tensor may have other components.
  std::optional<std::size_t> state_of_quantities = {};
};

constexpr std::ptrdiff_t record_header_length = 6;

Record record_header(const Leaf &leaf);
Leaf leaf_of(const Record &record);

/// The shapes are needed on the way to the base cells, whose Transform may split a cell off centre.
PackedCells pack_cells(const Discretization &discretization, const PluginSet &plugins,
                       const std::vector<const Values *> &states, bool with_shapes = false);

/// Adds the states of the same cells, which were packed without shapes.
void append_states(PackedCells &packed, const PackedCells &more);

/// Interpolates the first of the packed states, field by field of the same name. A state keeps its
/// values where a field did not live. Returns whether all of them did, everywhere. Collective.
bool unpack_cells(const Discretization &discretization, const PluginSet &plugins,
                  const PackedCells &packed, const std::vector<Values *> &states);

} // namespace convecta::internal
