// Products of the small dense matrices of one cell. At these sizes a BLAS call costs more than its
// arithmetic, and deal.II's own SIMD type is one lane wide in Debian's build.
#pragma once

#include <convecta/simd.h>

#include <boost/align/aligned_allocator.hpp>

#include <vector>

namespace convecta {
inline namespace advanced {

using internal::pack_at, internal::pack_width;

/// Rows of such arrays are padded to whole packs. They start on a line of the cache.
using PaddedArray = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

constexpr std::size_t padded(std::size_t size, std::size_t unit = pack_width) {
  return (size + unit - 1) / unit * unit;
}

/// For scratch space, which would be filled with zeros again each time that it had shrunk.
inline void grow(PaddedArray &array, std::size_t size) {
  if (array.size() < size)
    array.resize(size);
}

/// GCC keeps the sums of an OpenMP reduction in memory, which is several times slower than this.
template <class Number> double sum_of_products(const Number *a, const double *b, std::size_t n) {
  constexpr std::size_t stride = 4 * pack_width; // Independent sums hide the time of an addition.
  using Sums = internal::Packs<stride>;
  Sums sums = {};
  std::size_t i = 0;
  for (; i + stride <= n; i += stride)
    sums += Sums::load(a + i) * Sums::load(b + i);
  internal::Pack pack = (sums.parts[0] + sums.parts[1]) + (sums.parts[2] + sums.parts[3]);
  for (; i + pack_width <= n; i += pack_width)
    pack += pack_at(a + i) * pack_at(b + i);
  double sum = 0;
  for (; i < n; ++i)
    sum += a[i] * b[i];
#pragma GCC unroll 8
  for (std::size_t k = 0; k < pack_width; ++k)
    sum += pack[k];
  return sum;
}

/// x -= factor a. The packs are counted from the end, so that calls with a common end store and
/// load the same ones.
template <class Number>
void subtract_multiple(double *x, double factor, const Number *a, std::size_t n) {
  const std::size_t odd = n % pack_width;
  for (std::size_t i = 0; i < odd; ++i)
    x[i] -= factor * a[i];
#pragma GCC unroll 2
  for (std::size_t i = odd; i < n; i += pack_width)
    pack_at(x + i) -= factor * pack_at(a + i);
}

/// A matrix whose entry (i, k) is data[i * row_step + k * column_step].
struct StridedMatrix {
  const double *data;
  std::size_t row_step, column_step;
};

/// C = A B, or C += A B. A is rows x depth. B has `width` columns without gaps, a multiple of
/// pack_width, and the rows of C are `c_step` apart.
void multiply(double *c, std::size_t c_step, StridedMatrix a, const double *b, std::size_t rows,
              std::size_t depth, std::size_t width, bool add = false);

} // namespace advanced
} // namespace convecta
