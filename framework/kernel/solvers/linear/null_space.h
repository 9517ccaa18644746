// What the equations leave open: the levels of fields, such as that of the pressure in a closed
// box, and rigid motions.
#pragma once

#include "assembly/system.h"
#include "runtime/log.h"
#include "solvers/linear/rigid_modes.h"
#include "solvers/linear/scales.h"

namespace convecta::internal {

/// Flags the sums that do not vanish beside the sums of the sizes of their terms, for the level of
/// this field. Collective.
std::vector<char> significant_sums(const Space &space, const Values &sums, const Values &sizes);

/// A part is one component on one connected piece of its field's cells. It floats if its equations
/// add up to one without unknowns. All members are collective.
class NullSpace {
public:
  /// For a field and a component, flags at least one unknown of each part that the Jacobian fixes.
  using Anchoring = std::function<std::vector<char>(unsigned, unsigned)>;

  /// Throws for a part that may not float, or whose equations add up to a contradiction.
  NullSpace(const System &system, const Values &x, const FieldSet &active,
            const Anchoring &anchoring);

  /// Takes an even source from the equations of each floating part, so that they add up to zero.
  void project(Values &residual) const;

  /// Gives each floating part the mean zero, or a zero in its corner.
  void fix_constants(Values &x) const;
  /// The transposes of these two, for an adjoint.
  void transposed_project(Values &x) const;
  void transposed_fix_constants(Values &residual) const;

  /// Describes a small contradiction in the boundary values, and throws for a gross one.
  std::string imbalance(const System &system, const System::Linearization &linearization,
                        const Scales &scales) const;

  /// One unknown of each floating part and for each rigid motion, on the rank that owns it.
  std::vector<unsigned> anchors;

  const RigidModes rigid_modes;

private:
  NullSpace(const System &system, const Values &x, const FieldSet &active,
            const Anchoring &anchoring, const Values &labels);

  std::vector<double> sums(const Values &values) const;
  void remove_sums(const Values &shares, Values &residual) const;
  void remove_means(const Values &shares, Values &x) const;
  void choose_anchors();

  const Layout &layout;
  std::vector<unsigned> fields; ///< For each floating part.
  std::vector<int> part_of;     ///< For each unknown; -1 if it does not float.
  Values weights;               ///< The integral of its shape function, over that of its part.
  Values gauges;                ///< Its share in the level of its part.
};

} // namespace convecta::internal
