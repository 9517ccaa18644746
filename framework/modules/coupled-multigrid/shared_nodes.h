// The nodes that several ranks have, and which ranks these are.
#pragma once

#include "node_factors.h"

namespace convecta::multigrid {

class SharedNodes {
public:
  /// Global unknowns are left out. Collective.
  SharedNodes(const NodalUnknowns &unknowns, const Fields &fields);

  /// The ranks that have a node, in their order. None if this rank has it alone.
  const std::vector<unsigned> &holders(unsigned node) const { return lists[list_of[node]]; }

  template <class Visit>
  void for_each_common_holder(unsigned node, unsigned other, const Visit &visit) const {
    for (const unsigned rank : holders(node))
      if (std::binary_search(holders(other).begin(), holders(other).end(), rank))
        visit(rank);
  }

  /// By the global index of its first unknown, as it comes in a message.
  unsigned node_at(double global_index) const;

  std::vector<unsigned> nodes;

private:
  const NodalUnknowns &unknowns;
  std::vector<std::vector<unsigned>> lists = {{}};
  std::vector<unsigned> list_of;
};

} // namespace convecta::multigrid
