// The factors L D U that the fronts leave behind, and substitution with them.
#pragma once

#include "dense_front.h"

#include <convecta/advanced/layout.h>

namespace convecta::factorization {

template <class Number> class TriangularFactors {
public:
  /// Forgets the factors, but keeps their memory.
  void clear(std::size_t expected_entries);

  void add(const DenseFront<Number> &front, int n_pivots);

  /// Applies the inverse of L D, or of U' D if transposed. What remains of the right side at the
  /// rows without a pivot is that of the Schur complement.
  void forward(Values &right_side, bool is_transposed) const;

  /// Applies the inverse of U, or of L', to what forward() gave. The solution must hold its values
  /// at the columns without a pivot already.
  void backward(const Values &right_side, Values &solution, bool is_transposed) const;

private:
  /// The part of one front. Beyond the diagonal, the columns of L follow each other without gaps,
  /// and so do the rows of U.
  struct Panel {
    int size, n_pivots;
    std::size_t first_name; ///< Its rows, and then its columns.
    const Number *inverse_pivots, *lower, *upper;
  };

  /// A piece of memory that is not filled with zeros first.
  struct Shelf {
    std::unique_ptr<Number[]> numbers; // NOLINT(modernize-avoid-c-arrays)
    std::size_t size, n_used;
  };

  Number *reserve(std::size_t count);

  std::vector<Panel> panels;
  std::vector<int> names;
  std::vector<Shelf> shelves;
  std::size_t next_shelf_size = 0;
  mutable std::vector<double> gathered;
};

} // namespace convecta::factorization
