// A coarser level from aggregates of neighbouring nodes. On each, a field is a linear function and
// a multiplier a constant. So it has the rigid motions of stiff parts, and needs no mesh.
#pragma once

#include "level.h"

namespace convecta::multigrid {

/// All members are collective.
class Aggregation {
public:
  /// It has the Galerkin product of the present matrix.
  Aggregation(const Level &fine, const NodeGraph &graph);

  /// Both work on the unknowns that this rank owns.
  Values restricted(const Values &residual) const;
  void add_prolonged(const Values &coarse_change, Values &change) const;

  std::unique_ptr<Level> coarse;

private:
  /// A fine unknown in terms of those of one coarse node.
  struct Row {
    unsigned first = 0, size = 0;
    Monomials weights = {};
  };

  /// What the coarse level gets of one component on one aggregate.
  struct NewNode {
    unsigned field, component;
    std::vector<Monomials> monomials; ///< For each of its unknowns.
  };

  std::vector<Monomials> orthonormalize(const std::vector<unsigned> &members, unsigned first);
  void make_level(const std::vector<NewNode> &nodes, std::size_t n_owned);
  void multiply_matrices();

  const Level &fine;
  std::vector<Row> rows;
};

} // namespace convecta::multigrid
