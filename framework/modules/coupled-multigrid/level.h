// A level of the multigrid that has a matrix.
#pragma once

#include "smoother.h"

namespace convecta::multigrid {

/// The values of 1, x, y and z in terms of one unknown.
using Monomials = std::array<double, 4>;

struct Level {
  /// Of a node on the level of the vertices, whose unknowns are the components of its field.
  static constexpr unsigned all_components = -1;

  /// The level of the vertices.
  Level(const CoupledBlock &block, CompressedRows &matrix);

  /// One with an empty matrix of its own. `ghosts` is sorted.
  Level(std::size_t n_owned, std::vector<unsigned> ghosts, unsigned stride);

  const Layout &layout() const { return *unknowns.layout; }

  /// Which nodes this rank's part of the matrix couples, but for global unknowns.
  NodeGraph graph(const Fields &fields) const;

  /// The sums of the sizes of the terms in each row. Collective.
  Values row_sizes(const Fields &fields) const;

  NodalUnknowns unknowns;
  CompressedRows *matrix;
  std::vector<unsigned> components; ///< For each node that this rank owns.
  std::vector<Monomials> monomials; ///< For each unknown that it owns.
  unsigned stride = 1;              ///< Only the multiples of this among the ranks have a part.

private:
  std::unique_ptr<Layout> own_layout;
  std::unique_ptr<CompressedRows> own_matrix;
};

/// Approximately solves on a level. Both vectors have the unknowns that this rank owns. Collective.
using LevelSolver = std::function<Values(const Values &right_side)>;

} // namespace convecta::multigrid
