// Dense matrices of a few dozen rows, by GSL.
#pragma once

#include <vector>

namespace convecta {

/// Row by row.
using DenseMatrix = std::vector<double>;

/// LU factors, for any number of right sides.
class DenseFactors {
public:
  DenseFactors(DenseMatrix matrix, std::size_t n);

  /// In place.
  void solve(std::vector<double> &b) const;

  bool is_regular;

private:
  DenseMatrix entries;
  mutable std::vector<std::size_t> order;
};

/// Of its eigenvalues; NaN if they cannot be found.
double least_real_part(DenseMatrix matrix, std::size_t n);

} // namespace convecta
