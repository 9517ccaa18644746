#include "runtime/dense.h"

#include <algorithm>
#include <array>
#include <utility>

namespace convecta::internal {
namespace {

// A tile of C stays in registers.
#ifdef __AVX512F__
constexpr std::size_t tile_rows = 9;
#else
constexpr std::size_t tile_rows = 3;
#endif

template <std::size_t rows, std::size_t groups>
void multiply_tile(double *c, std::size_t c_step, StridedMatrix a, const double *b,
                   std::size_t b_step, std::size_t depth, bool add) {
  Lanes sums[rows][groups] = {}; // NOLINT(modernize-avoid-c-arrays): std::array drops attributes.
  for (std::size_t k = 0; k < depth; ++k, a.data += a.column_step, b += b_step)
#pragma GCC unroll 16
    for (std::size_t i = 0; i < rows; ++i)
#pragma GCC unroll 2
      for (std::size_t g = 0; g < groups; ++g)
        sums[i][g] += a.data[i * a.row_step] * lanes_at(b + g * n_lanes);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < rows; ++i)
#pragma GCC unroll 2
    for (std::size_t g = 0; g < groups; ++g) {
      Lanes &target = lanes_at(c + i * c_step + g * n_lanes);
      target = add ? target + sums[i][g] : sums[i][g];
    }
}

template <std::size_t groups, std::size_t... i>
constexpr auto tiles(std::index_sequence<i...> /*rows*/) {
  return std::array{&multiply_tile<i + 1, groups>...};
}

} // namespace

void multiply(double *c, std::size_t c_step, StridedMatrix a, const double *b, std::size_t rows,
              std::size_t depth, std::size_t width, bool add) {
  static constexpr auto narrow = tiles<1>(std::make_index_sequence<tile_rows>());
  static constexpr auto wide = tiles<2>(std::make_index_sequence<tile_rows>());
  for (std::size_t j = 0; j < width; j += 2 * n_lanes)
    for (std::size_t i = 0; i < rows; i += tile_rows)
      (width - j > n_lanes ? wide : narrow)[std::min(tile_rows, rows - i) - 1](
          c + i * c_step + j, c_step, {a.data + i * a.row_step, a.row_step, a.column_step}, b + j,
          width, depth, add);
}

} // namespace convecta::internal
