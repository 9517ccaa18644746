// How the unknowns are spread over the ranks.
#pragma once

#include <memory>
#include <vector>

namespace convecta::internal {

/// A value for each unknown of a rank's cells: first those it owns, then its ghosts. Ghosts agree
/// with their owners whenever Values pass from one part of the kernel to another.
using Values = std::vector<double>;

class Layout {
public:
  enum class Operation { sum, least, greatest };

  /// Ranks own runs of global indices in their order. `ghosts` is sorted.
  Layout(std::size_t n_owned, std::vector<unsigned> ghosts);
  ~Layout();

  std::size_t size() const { return n_owned + ghosts.size(); }
  unsigned global(std::size_t i) const { return i < n_owned ? first + i : ghosts[i - n_owned]; }
  unsigned local(unsigned global_index) const;

  /// Copies the owners' values to the ghosts.
  void update_ghosts(Values &values) const;

  /// Merges what the ranks hold for each unknown, and gives all of them the result.
  void combine(Values &values, Operation operation = Operation::sum) const;

  const std::size_t n_owned;
  std::size_t first = 0, n_global = 0;

private:
  struct Exchange;

  std::vector<unsigned> ghosts;
  std::unique_ptr<Exchange> exchange;
};

} // namespace convecta::internal
