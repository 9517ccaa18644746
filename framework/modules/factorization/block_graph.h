// The pattern of a matrix, with the unknowns that have the same neighbours taken as one block.
#pragma once

#include <convecta/advanced/compressed_rows.h>

#include <boost/range/iterator_range_core.hpp>

namespace convecta::factorization {

/// Lists of indices that follow each other in one array.
struct IndexLists {
  std::size_t size() const { return starts.size() - 1; }
  boost::iterator_range<const int *> operator[](std::size_t i) const {
    return {items.data() + starts[i], items.data() + starts[i + 1]};
  }
  void end_list() { starts.push_back(items.size()); }

  std::vector<std::size_t> starts = {0};
  std::vector<int> items;
};

struct BlockGraph {
  /// The unknowns that are `kept` are not to be eliminated. Their blocks come last.
  BlockGraph(const CompressedRows &matrix, const std::vector<char> &kept);

  int weight(std::size_t block) const { return static_cast<int>(members[block].size()); }

  IndexLists members, neighbours;
  int n_inner = 0; ///< The blocks that are not kept.
};

} // namespace convecta::factorization
