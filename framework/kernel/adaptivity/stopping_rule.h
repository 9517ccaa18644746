// When the cycles for a Goal may stop. An estimate alone can be small by chance, or because the
// richer space misses what the present one does. So it is held against the change since the last
// cycle.
#pragma once

#include "adaptivity/assessment.h"
#include "runtime/archive.h"

namespace convecta::internal {

class StoppingRule {
public:
  bool accepts(const Assessment &present) const;

  /// Before the mesh is changed.
  void remember(const Assessment &present, std::size_t n_unknowns);

  /// Whether the meshes have stopped growing, as when coarsening undoes each refinement.
  bool goes_round() const;

  void save(Archive &archive) const;
  void restore(const Archive &archive);

private:
  struct Cycle {
    double value, error;
  };

  std::optional<Cycle> last;
  double most_unknowns = 0, n_idle_cycles = 0;
};

} // namespace convecta::internal
