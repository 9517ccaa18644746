// Gaussian elimination of a part of a dense matrix.
#pragma once

namespace convecta::factorization {

/// A square matrix, column by column. Its first rows and columns are complete, and can give pivots.
/// Other fronts are still to add to the rest.
template <class Number> struct DenseFront {
  Number *column(int j) const { return entries + static_cast<long>(j) * size; }

  /// Returns the number of pivots. These come first, with L below them and U from them on. A column
  /// whose complete rows have only small entries gives none, and is left to the parent.
  int eliminate(bool admits_small_pivots);

  Number *entries;
  int size, n_complete;
  int *rows, *columns; ///< Their names, which are swapped along with them.
};

} // namespace convecta::factorization
