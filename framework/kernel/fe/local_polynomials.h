// A discontinuous field element by element. An element is a cell, or a native simplex, whose pieces
// may lie on several ranks.
#pragma once

#include "fe/placement.h"

namespace convecta::internal {

/// It works on Values without their derived nodes. All members are collective.
class LocalPolynomials {
public:
  LocalPolynomials(const Placement &placement, unsigned field);

  /// From this rank's part of the integrals against each shape function to the nodal values.
  void project(Values &integrals) const;

  /// Replaces the field by the mean of each element.
  void flatten(Values &x) const;

  /// Scales each element toward its mean, until each vertex lies between the means around it
  /// (Kuzmin 2010).
  void limit(Values &x) const;

  /// The first components of the unknowns of a cell's element, in an order on which all ranks
  /// agree.
  std::vector<std::vector<unsigned>> unknowns;

  /// A row over those for each point of a rule: their shape functions, or a derivative along 1 +
  /// direction.
  std::vector<double> shapes(unsigned cell, const Rule &rule, unsigned part) const;

private:
  struct Element {
    unsigned cell;
    std::vector<double> inverse_mass, shares; ///< The second are the weights of the mean.
  };

  void find_masses(const Placement &placement);

  const Discretization &discretization;
  const Space &space;
  std::vector<Element> elements;
};

} // namespace convecta::internal
