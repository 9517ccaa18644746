// The bounds that the data of a transport equation imply, and how far a solution leaves them.
//
// By the maximum principle, a field stays below a constant that is above its initial and boundary
// values, if no term would raise the field at that constant. That is tried on the terms of all
// plugins, so no source needs to declare itself.
#pragma once

#include "assembly/system.h"
#include "runtime/archive.h"

namespace convecta::internal {

/// A share of a field's span. A solution that leaves its bounds by more gets a warning.
constexpr double tolerated_excess = 0.01;

struct Excess {
  unsigned field;
  std::vector<double> by_cell; ///< Shares of the span.
  double share = 0;            ///< The greatest on any rank.
  double bound = 0, value = 0; ///< Where that is.

  /// The warning. Collective.
  std::string text(const System &system) const;
};

/// For the fields of Setup::watch_bounds. All members are collective.
class ImpliedBounds {
public:
  /// Adds the values of an initial state to the data.
  void start_from(const System &system, const Values &x);

  /// Adds the present boundary values to the data, and gives up the bounds that a source breaks.
  std::vector<Excess> measure(const System &system, const Values &x);

  void save(const PluginSet &plugins, Archive &archive) const;
  /// Returns whether they were there.
  bool restore(const PluginSet &plugins, const Archive &archive);

private:
  struct Bounds {
    /// The greatest of the negated data, and of the data. Infinite where a source has acted.
    std::array<double, 2> reach = {-HUGE_VAL, -HUGE_VAL};
    double span = 0; ///< The widest range of the field so far.
  };

  std::map<unsigned, Bounds> by_field;
};

} // namespace convecta::internal
