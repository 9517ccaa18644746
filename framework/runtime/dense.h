// Products of the small dense matrices of one cell. At these sizes a BLAS call costs more than its
// arithmetic, and deal.II's own SIMD type is one lane wide in Debian's build.
#pragma once

#include <convecta/simd.h>

#include <boost/align/aligned_allocator.hpp>

#include <vector>

namespace convecta::internal {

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

/// A matrix whose entry (i, k) is data[i * row_step + k * column_step].
struct StridedMatrix {
  const double *data;
  std::size_t row_step, column_step;
};

/// C = A B, or C += A B. A is rows x depth. B has `width` columns without gaps, a multiple of
/// pack_width, and the rows of C are `c_step` apart.
void multiply(double *c, std::size_t c_step, StridedMatrix a, const double *b, std::size_t rows,
              std::size_t depth, std::size_t width, bool add = false);

} // namespace convecta::internal
