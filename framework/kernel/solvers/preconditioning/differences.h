// A scalar operator as differences between the neighbouring nodes of a cell or face. With upwinding
// and without mixed derivatives that gives an M-matrix of 2 dim + 1 entries a row, on which
// multigrid works well. Its distance from the true operator is bounded, whatever the degree and
// mesh size.
#pragma once

#include "solvers/preconditioning/row_builder.h"

namespace convecta::internal {

/// In reference directions, and times the weight of the point.
struct ReferenceOperator {
  double reaction = 0;
  Place velocity = {}, diffusivity = {};
};

class Differences {
public:
  /// Each node takes its coefficients from the nearest point of the rule.
  Differences(const Rule &rule, unsigned degree);

  /// `unknowns` has one for each node of the cell, and `operators` one for each point.
  void add(const std::vector<unsigned> &unknowns, const std::vector<ReferenceOperator> &operators,
           RowBuilder &rows) const;

  struct Node {
    unsigned index, point;
    double share; ///< Its weight over that of the point.
  };
  std::vector<Node> nodes;

private:
  struct Edge {
    Node from, to; ///< Their shares are for the cross-section.
    unsigned direction;
    double length;
  };
  std::vector<Edge> edges;
};

class DifferenceCache {
public:
  const Differences &operator()(const Rule &rule, unsigned degree) {
    return all.try_emplace({&rule, degree}, rule, degree).first->second;
  }

private:
  std::map<std::pair<const Rule *, unsigned>, Differences> all;
};

} // namespace convecta::internal
