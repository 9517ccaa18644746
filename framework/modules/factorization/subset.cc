#include "subset.h"

#include <convecta/advanced/ranks.h>

namespace convecta::factorization {

Subset::Subset(const Layout &whole, const std::vector<char> &flags, std::size_t n_new)
    : members(n_new, none), places(whole.n_shared(), none) {
  std::size_t n_owned = n_new;
  for (std::size_t i = 0; i < whole.n_shared(); ++i)
    if (flags[i] != 0) {
      places[i] = static_cast<int>(members.size());
      members.push_back(static_cast<int>(i));
      n_owned += i < whole.n_owned ? 1 : 0;
    }

  const std::size_t first = ranks::sum_before(n_owned);
  Values numbers(whole.n_shared());
  for (std::size_t k = n_new; k < n_owned; ++k)
    numbers[members[k]] = static_cast<double>(first + k);
  whole.update_ghosts(numbers);
  std::vector<unsigned> ghosts;
  for (std::size_t k = n_owned; k < members.size(); ++k)
    ghosts.push_back(static_cast<unsigned>(numbers[members[k]]));
  layout = std::make_unique<Layout>(n_owned, std::move(ghosts));
}

Values Subset::taken_from(const Values &whole) const {
  Values part(members.size());
  for (std::size_t k = 0; k < members.size(); ++k)
    part[k] = members[k] == none ? 0 : whole[members[k]];
  return part;
}

} // namespace convecta::factorization
