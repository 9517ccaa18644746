// How the unknowns are spread over the ranks.
#pragma once

#include <memory>
#include <vector>

namespace convecta {
inline namespace advanced {

/// A value for each unknown of a rank's cells: first those it owns, then its ghosts, and then the
/// derived nodes of its cells. Ghosts and derived nodes are up to date whenever Values pass from
/// one part of the kernel to another. In a residual, the derived nodes hold zero.
using Values = std::vector<double>;

struct Term {
  unsigned master;
  double weight;
};
using Combination = std::vector<Term>;

class Layout {
public:
  enum class Operation { sum, least, greatest };

  /// Ranks own runs of global indices in their order. `ghosts` is sorted.
  Layout(std::size_t n_owned, std::vector<unsigned> ghosts);
  ~Layout();

  std::size_t size() const { return n_shared() + derived.size(); }
  std::size_t n_shared() const { return n_owned + ghosts.size(); }
  unsigned global(std::size_t i) const { return i < n_owned ? first + i : ghosts[i - n_owned]; }
  unsigned local(unsigned global_index) const;
  /// The rank that owns one of this rank's ghosts, by its local index.
  unsigned owner(std::size_t ghost) const;

  /// Copies the owners' values to the ghosts, and computes the derived nodes. Here and in
  /// combine(),
  /// the values may end before those.
  void update_ghosts(Values &values) const;

  /// Merges what the ranks hold for each unknown, and gives all of them the result. A sum
  /// also hands the values of derived nodes on to their masters.
  void combine(Values &values, Operation operation = Operation::sum) const;

  const std::size_t n_owned;
  std::size_t first = 0, n_global = 0;
  /// In local indices.
  std::vector<Combination> derived;

private:
  struct Exchange;

  void copy_to_ghosts(Values &values) const;

  std::vector<unsigned> ghosts;
  std::unique_ptr<Exchange> exchange;
};

/// Over the unknowns of all ranks. Collective.
double dot_product(const Layout &layout, const Values &a, const Values &b);

} // namespace advanced
} // namespace convecta
