// Turns linear equations between unknowns into lines of the Constraints.
#pragma once

#include "fe/constraints.h"

#include <map>
#include <set>

namespace convecta::internal {

/// By Gauss and Jordan's method. All ranks must add the same equations in the same order, and then
/// get the same lines.
class Elimination {
public:
  Elimination(const Layout &layout, Constraints &constraints);

  /// Adds  sum( weight x[master] ) = value,  solved for the `favourite` unless its weight is small.
  /// Returns false if that contradicts the constraints so far. One that they imply is dropped.
  bool add(const Combination &terms, double value, std::optional<unsigned> favourite = {});

private:
  /// By global index, which gives all ranks one order.
  using Sum = std::map<unsigned, Term>;

  void add_to(Sum &sum, unsigned unknown, double weight) const;
  void set_line(unsigned unknown, double value, const Sum &sum);

  const Layout &layout;
  Constraints &constraints;
  std::map<unsigned, std::set<unsigned>> dependents; ///< By master: the lines that may have it.
};

} // namespace convecta::internal
