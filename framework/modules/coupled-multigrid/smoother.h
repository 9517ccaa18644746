// Incomplete factors of a matrix that is a sum over ranks. Each rank eliminates the nodes that it
// has alone. Then the ranks add up their entries between shared nodes, and each eliminates those
// that it has. The multipliers follow in the same two stages. On two ranks that gives the factors
// of the whole matrix, and on more it differs only where three or more ranks meet.
#pragma once

#include "node_factors.h"
#include "shared_nodes.h"

namespace convecta::multigrid {

/// y = A x, on the unknowns that this rank owns. It may change the rest of x.
using Operator = std::function<void(Values &x, Values &y)>;

/// The size of its field for each unknown.
Values column_sizes(const NodalUnknowns &unknowns, const Fields &fields);

/// All members are collective.
class Smoother {
public:
  /// Nodes of a lower priority are eliminated first, and multipliers after all others.
  Smoother(const NodalUnknowns &unknowns, const Fields &fields, const NodeGraph &graph,
           const Values &priorities);

  /// After this rank's part of the matrix has been added to the `factors`. The pivots grow by
  /// these shares of the diagonal.
  void factorize(double shift, double shift_of_multipliers);

  /// Adds an approximate solution to x.
  void improve(const Values &residual, Values &x) const;

  /// Whether its product with the operator has no eigenvalue far above those of a smoother.
  bool is_stable(const Operator &multiply) const;

private:
  enum Stage { inner, shared, inner_multipliers, shared_multipliers, n_stages };

  Stage stage_of(unsigned node) const;
  std::vector<std::vector<unsigned>> stages(const Values &priorities) const;
  void add_up_entries(Stage stage);

  const NodalUnknowns &unknowns;
  const Fields &fields;
  const SharedNodes sharing;
  mutable Values work;

public:
  NodeFactors factors;
};

} // namespace convecta::multigrid
