// A level on fewer ranks. The others then wait, and send no messages while it is solved.
#pragma once

#include "level.h"

namespace convecta::multigrid {

/// All members are collective.
class Gathering {
public:
  /// Each rank whose number is a multiple of `stride` takes over from those up to the next such.
  /// It is a multiple of the level's own. The unknowns keep their numbers.
  Gathering(const Level &spread, unsigned stride);

  /// From the unknowns that this rank owns on one level, to those on the other.
  Values gather(const Values &values) const;
  Values scatter(Values values) const;

  std::unique_ptr<Level> gathered;

private:
  std::size_t n_spread;
  std::unique_ptr<Layout> passage; ///< What a rank has handed over are its ghosts.
};

} // namespace convecta::multigrid
