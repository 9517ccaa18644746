// Eliminates the inner unknowns of one rank's part of a matrix. No member communicates.
#pragma once

#include "elimination_tree.h"
#include "triangular_factors.h"

#include <array>
#include <optional>

namespace convecta::factorization {

template <class Number> class Multifrontal {
public:
  /// The Schur complement, column by column. First come the rows and columns that gave no pivot,
  /// and then the kept unknowns, in the order of their blocks.
  struct Remainder {
    std::vector<int> rows, columns;
    int n_delayed = 0;
    std::vector<Number> entries;
  };

  Multifrontal(BlockGraph graph, EliminationTree tree)
      : graph(std::move(graph)), tree(std::move(tree)) {}

  /// Gives up where so many pivots are put off that the work is far above that of the plan.
  std::optional<Remainder> eliminate(const ScaledMatrix &matrix, bool admits_small_pivots);

  const BlockGraph graph;
  const EliminationTree tree;
  TriangularFactors<Number> factors;

private:
  /// A front that waits for its parent. What counts of it is the corner beyond its pivots.
  struct Waiting {
    std::size_t first_entry, first_name;
    int size, n_pivots, n_delayed;
  };

  /// A front is made while its children still live, so the fronts of even and of odd depth each
  /// have their own stack.
  struct Stack {
    DenseFront<Number> view(const Waiting &front);

    std::vector<Number> entries;
    std::vector<int> names;
    std::vector<Waiting> fronts;
  };

  DenseFront<Number> open_front(const EliminationTree::Front &plan);
  void add_matrix(const ScaledMatrix &matrix, const EliminationTree::Front &plan,
                  const DenseFront<Number> &front);
  void add_child(const DenseFront<Number> &child, int n_pivots, const DenseFront<Number> &front);

  std::array<Stack, 2> stacks;
  std::vector<int> row_places, column_places; ///< In the present front.
  std::vector<char> is_taken; ///< Whether the row and column of the matrix are in a front already.

  /// Rows of a child that follow each other in its parent too.
  struct Run {
    int from, to, length;
  };
  std::vector<Run> runs;
};

} // namespace convecta::factorization
