// Takes the free rigid motions out of the equations and out of the solution. That is the same as a
// multiplier for each, which spreads a force over the body so that its mean motion vanishes.
#pragma once

#include "runtime/log.h"
#include "solvers/linear/rigid_motions.h"

namespace convecta::internal {

/// All members are collective.
class RigidModes {
public:
  /// Throws for a field whose loads at rest do not balance.
  RigidModes(const System &system, const FieldSet &active, const Values &labels, const Values &x);

  void project(Values &residual) const { remove(&Entry::shape, &Entry::force, residual); }
  void fix(Values &x) const { remove(&Entry::weight, &Entry::shape, x); }

  /// Describes a small load that drives a motion at this state, and throws for a gross one.
  std::string imbalance(const System &system, const Values &x) const;

  /// Tells the user which motions are taken out.
  void announce(const System &system, Log &log) const;

  const std::vector<FreeBody> bodies;

  /// Free unknowns at which the motions are independent, on the ranks that own them.
  std::vector<unsigned> anchors;

private:
  /// The weights give 1 for their own shape, and 0 for the others. The force is the weight as a
  /// residual.
  struct Entry {
    unsigned unknown;
    double shape, weight, force;
  };

  void add_modes(const System &system, const FreeBody &body);
  void choose_anchors(const Constraints &constraints, std::vector<Values> shapes);
  void remove(double Entry::*measure, double Entry::*part, Values &values) const;

  const Layout &layout;
  std::vector<std::vector<Entry>> modes;
};

} // namespace convecta::internal
