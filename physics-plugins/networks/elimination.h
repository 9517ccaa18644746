// Solves  leak_i x_i + sum_j coupling_ij (x_i - x_j) = b_i.  A library's LU factors would add the
// leak to the couplings, and lose a small one. This elimination keeps it apart, and never subtracts
// (Grassmann, Taksar and Heyman).
#pragma once

#include <map>
#include <optional>
#include <vector>

namespace convecta {

class Elimination {
public:
  explicit Elimination(std::size_t size) : leaks(size), rows(size) {}

  /// Returns an unknown whose level is open, if there is one. The pattern must be symmetric.
  std::optional<std::size_t> factorize();
  std::vector<double> solve(std::vector<double> b) const;

  std::vector<double> leaks;
  std::vector<std::map<std::size_t, double>> rows;

private:
  struct Pivot {
    std::size_t index;
    double diagonal;
    std::map<std::size_t, double> factors;
  };
  std::vector<Pivot> pivots;
};

} // namespace convecta
