#include "block_graph.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <unordered_map>
#include <utility>

namespace convecta::factorization {
namespace {

std::string_view pattern_of(const CompressedRows &matrix, std::size_t row) {
  return {reinterpret_cast<const char *>(matrix.columns.data() + matrix.starts[row]),
          (matrix.starts[row + 1] - matrix.starts[row]) * sizeof(int)};
}

} // namespace

BlockGraph::BlockGraph(const CompressedRows &matrix, const std::vector<char> &kept) {
  std::vector<int> block_of(kept.size());
  std::vector<std::size_t> sizes;
  for (const bool is_kept : {false, true}) {
    n_inner = static_cast<int>(sizes.size());
    std::unordered_map<std::string_view, int> known(kept.size());
    for (std::size_t row = 0; row < kept.size(); ++row) {
      if ((kept[row] != 0) != is_kept)
        continue;
      const auto [place, is_new] = known.try_emplace(pattern_of(matrix, row), sizes.size());
      if (is_new)
        sizes.push_back(0);
      block_of[row] = place->second;
      ++sizes[place->second];
    }
  }

  std::partial_sum(sizes.begin(), sizes.end(), std::back_inserter(members.starts));
  members.items.resize(kept.size());
  std::vector<std::size_t> next = members.starts;
  for (std::size_t row = 0; row < kept.size(); ++row)
    members.items[next[block_of[row]]++] = static_cast<int>(row);

  std::vector<int> last_seen_from(sizes.size(), -1);
  for (int block = 0; block < static_cast<int>(sizes.size()); ++block) {
    const int row = members[block].front();
    last_seen_from[block] = block;
    for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
      if (const int other = block_of[matrix.columns[k]];
          std::exchange(last_seen_from[other], block) != block)
        neighbours.items.push_back(other);
    neighbours.end_list();
  }
}

} // namespace convecta::factorization
