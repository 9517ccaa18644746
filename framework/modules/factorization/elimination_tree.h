// The plan of a multifrontal factorization (Duff and Reid, 1983): a tree of dense matrices, the
// fronts. Each eliminates its own unknowns, and hands what that adds to its border on to its
// parent.
#pragma once

#include "block_graph.h"
#include "factors.h"

namespace convecta::factorization {

inline double operations_of_front(double n_own, double n_border) {
  const double size = n_own + n_border;
  return 2.0 / 3 * (size * size * size - n_border * n_border * n_border);
}

struct EliminationTree {
  struct Front {
    std::vector<int> own, border; ///< Blocks, in the order of their elimination.
    unsigned n_children = 0, depth = 0;
  };

  /// Finds an order of the blocks that makes little fill.
  explicit EliminationTree(const BlockGraph &graph);

  /// For a given order of the inner blocks.
  EliminationTree(const BlockGraph &graph, const std::vector<int> &order);

  /// Each follows its children directly. The last is the root, whose border is the kept blocks. It
  /// has none of its own.
  std::vector<Front> fronts;
  Work work; ///< If no pivot is put off.
};

} // namespace convecta::factorization
