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
  void remember(const Assessment &present);

  void save(Archive &archive) const;
  void restore(const Archive &archive);

private:
  struct Cycle {
    double value, error;
  };

  std::optional<Cycle> last;
};

} // namespace convecta::internal
