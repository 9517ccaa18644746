// Products of the small dense matrices of one cell. At these sizes a BLAS call costs more than its
// arithmetic, and deal.II's own SIMD type is one lane wide in Debian's build.
#pragma once

#include <convecta/real.h>

#include <boost/align/aligned_allocator.hpp>

#include <vector>

namespace convecta::internal {

using Lanes = Real::Lanes;
constexpr std::size_t n_lanes = Real::n_lanes;

/// Rows of such arrays are padded to whole groups of lanes.
using PaddedArray = std::vector<double, boost::alignment::aligned_allocator<double, sizeof(Lanes)>>;

constexpr std::size_t padded(std::size_t size) { return (size + n_lanes - 1) / n_lanes * n_lanes; }

inline Lanes &lanes_at(double *first) { return *reinterpret_cast<Lanes *>(first); }
inline const Lanes &lanes_at(const double *first) {
  return *reinterpret_cast<const Lanes *>(first);
}

/// A matrix whose entry (i, k) is data[i * row_step + k * column_step].
struct StridedMatrix {
  const double *data;
  std::size_t row_step, column_step;
};

/// C = A B, or C += A B. A is rows x depth. B has `width` columns without gaps, a multiple of
/// n_lanes, and the rows of C are `c_step` apart.
void multiply(double *c, std::size_t c_step, StridedMatrix a, const double *b, std::size_t rows,
              std::size_t depth, std::size_t width, bool add = false);

} // namespace convecta::internal
