// Some of the unknowns of a Layout, with a Layout of their own.
#pragma once

#include <convecta/advanced/layout.h>

namespace convecta::factorization {

struct Subset {
  /// All ranks that have an unknown must flag it alike. Before those that it owns, a rank can get
  /// `n_new` further ones. Collective.
  Subset(const Layout &whole, const std::vector<char> &flags, std::size_t n_new = 0);

  /// The values of its members.
  Values taken_from(const Values &whole) const;

  static constexpr int none = -1;

  std::vector<int> members; ///< The index in the whole, or none if it is new.
  std::vector<int> places;  ///< The other way round.
  std::unique_ptr<Layout> layout;
};

} // namespace convecta::factorization
