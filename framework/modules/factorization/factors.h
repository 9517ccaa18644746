// What the ways to factorize a sparse matrix have in common.
#pragma once

#include <convecta/advanced/factorization.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace convecta::factorization {

/// R A C + E, with diagonal R, C and E. The pattern of A is symmetric.
struct ScaledMatrix {
  double entry(std::size_t row, std::size_t k) const {
    return entries.values[k] * row_factors[row] * column_factors[entries.columns[k]];
  }

  CompressedRows &entries; ///< It may be changed meanwhile, to save a copy.
  const Values &row_factors, &column_factors;
  const std::vector<char> &is_extra; ///< Where E has a 1, on the rank that owns the row.
};

constexpr const char *no_memory_for_factors =
    "The direct solver ran out of memory. Use a coarser mesh or more machines.";

/// All members are collective. The pattern is analysed once, and must stay the same.
class Factors {
public:
  virtual ~Factors() = default;

  /// False if the matrix is singular.
  virtual bool factorize(const ScaledMatrix &matrix) = 0;

  /// Turns a right side at the owned unknowns into the solution at those and the ghosts.
  virtual void solve(Values &x, bool is_transposed) = 0;

  /// Over all ranks.
  virtual Work work() const = 0;
};

/// Fill-in decays into subnormal numbers in single precision, which are very slow on many
/// processors. They become zero while this lives.
class NoSubnormals {
public:
  NoSubnormals(const NoSubnormals &) = delete;
  NoSubnormals &operator=(const NoSubnormals &) = delete;
#ifdef __SSE__
  NoSubnormals() { _mm_setcsr(state | _MM_FLUSH_ZERO_ON); }
  ~NoSubnormals() { _mm_setcsr(state); }

private:
  unsigned state = _mm_getcsr();
#else
  NoSubnormals() = default;
#endif
};

} // namespace convecta::factorization
