#include "shared_nodes.h"

#include <convecta/advanced/ranks.h>

namespace convecta::multigrid {

/// The owner of a node hears from all others that have it, and tells them of each other.
SharedNodes::SharedNodes(const NodalUnknowns &unknowns, const Fields &fields)
    : unknowns(unknowns), list_of(unknowns.nodes.size()) {
  const Layout &layout = *unknowns.layout;
  const unsigned me = ranks::mine();
  const auto add_holder = [&](double index, unsigned rank) {
    const unsigned node = node_at(index);
    if (list_of[node] == 0) {
      list_of[node] = lists.size();
      lists.emplace_back();
      nodes.push_back(node);
    }
    lists[list_of[node]].push_back(rank);
  };

  std::vector<std::vector<double>> mail(ranks::count());
  for (const NodalUnknowns::Node &node : unknowns.nodes)
    if (node.first >= layout.n_owned && !fields[node.field].is_global)
      mail[layout.owner(node.first)].push_back(layout.global(node.first));
  mail = ranks::exchange(std::move(mail));
  for (unsigned rank = 0; rank < mail.size(); ++rank)
    for (const double index : std::exchange(mail[rank], {}))
      add_holder(index, rank);

  for (const unsigned node : nodes) {
    std::vector<unsigned> &list = lists[list_of[node]];
    list.insert(std::lower_bound(list.begin(), list.end(), me), me);
    for (const unsigned rank : list)
      for (std::size_t k = 0; rank != me && k < list.size(); ++k)
        mail[rank].insert(mail[rank].end(),
                          {1.0 * layout.global(unknowns.nodes[node].first), 1.0 * list[k]});
  }
  for (const std::vector<double> &list : ranks::exchange(std::move(mail)))
    for (std::size_t k = 0; k < list.size(); k += 2)
      add_holder(list[k], static_cast<unsigned>(list[k + 1]));
}

unsigned SharedNodes::node_at(double global_index) const {
  const unsigned first = unknowns.layout->local(static_cast<unsigned>(global_index));
  return std::partition_point(unknowns.nodes.begin(), unknowns.nodes.end(),
                              [&](const NodalUnknowns::Node &node) { return node.first < first; }) -
         unknowns.nodes.begin();
}

} // namespace convecta::multigrid
