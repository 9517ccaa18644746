#include "solvers/preconditioning/stages.h"

#include <algorithm>
#include <set>

namespace convecta::internal {

/// Fields that reach equally many either depend on each other, or have nothing to do with each
/// other.
std::vector<unsigned> stages_of_fields(std::vector<std::vector<bool>> depends_on) {
  const std::size_t n = depends_on.size();
  for (std::size_t via = 0; via < n; ++via) {
    depends_on[via][via] = true;
    for (std::size_t f = 0; f < n; ++f)
      for (std::size_t g = 0; depends_on[f][via] && g < n; ++g)
        depends_on[f][g] = depends_on[f][g] || depends_on[via][g];
  }
  std::vector<long> reaches(n);
  for (std::size_t f = 0; f < n; ++f)
    reaches[f] = std::count(depends_on[f].begin(), depends_on[f].end(), true);
  const std::set<long> kinds(reaches.begin(), reaches.end());
  std::vector<unsigned> stages(n);
  for (std::size_t f = 0; f < n; ++f)
    stages[f] = std::distance(kinds.begin(), kinds.find(reaches[f]));
  return stages;
}

} // namespace convecta::internal
