// The kernel's side of NonlocalOperator. Its part of the Jacobian is  U R V:  V gives the changes
// of what the faces send, R is the nonlocal operator's derivative, and U has the residual's change
// for each face's answer.
#pragma once

#include "assembly/cell_values.h"

namespace convecta::internal {

class System;

/// All members are collective.
class NonlocalTerms {
public:
  /// A further call renews the nonlocal operators whose faces have moved.
  void connect(const System &owner);

  /// Renews those of BoundarySetup::follow_bodies, if this state has moved their faces.
  void follow_bodies(const Values &x);

  bool is_empty() const { return links.empty(); }

  /// Sets the answers.
  void update(const Values &x);

  /// Finds U and V, after an update() at the same state.
  void linearize(const Values &x);

  /// Adds U R V x to the `rows` of a complete residual.
  void add_product(const Values &x, Values &y, const FieldSet &rows) const;

  Answers answers;

private:
  /// The faces of one condition on this rank.
  struct Link {
    const Instance<BoundaryCondition> *condition;
    std::vector<unsigned> faces = {};
    std::vector<double> areas = {}, geometry = {};
    std::vector<Facet> undeformed = {};
    Values bodies = {};           ///< The state whose bodies it has seen last, if any.
    bool has_seen_bodies = false; ///< The same on all ranks, even on one with no unknowns.
    std::size_t first = 0;        ///< Among the facets.
    std::unique_ptr<NonlocalOperator> relay = nullptr;
    std::vector<Combination> u = {}, v = {};
    mutable std::vector<double> numbers = {}; ///< What the nonlocal operator has last received.
  };

  void find_links();

  /// The area, the normal and the points of each facet, with the bodies as a state has displaced
  /// them.
  std::vector<double> gather(const std::vector<unsigned> &faces, const Values &bodies = {}) const;
  void renew(Link &link, std::vector<double> geometry);
  std::vector<Facet> outer_facets(const Link &link,
                                  const std::function<bool(const LabelSet &)> &is_wanted) const;
  Surface surface_of(const Link &link) const;
  void move_to_face(CellValues &values, unsigned face, const Values &x) const;
  void linearize_face(Link &link, std::size_t k, CellValues &values, Values &workspace) const;

  const System *system = nullptr;
  std::vector<Link> links;
};

} // namespace convecta::internal
