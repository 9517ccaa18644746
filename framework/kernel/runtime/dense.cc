#include <convecta/advanced/dense.h>

#include <algorithm>
#include <array>
#include <utility>

namespace convecta {
inline namespace advanced {

using internal::Pack;

namespace {

// A tile of C stays in registers, beside a row of B and an entry of A. AVX-512 has 32 registers,
// and the others 16.
constexpr std::size_t tile_rows = pack_width == 8 ? 9 : 4, tile_packs = 3;

template <std::size_t rows, std::size_t packs>
void multiply_tile(double *c, std::size_t c_step, const StridedMatrix &a, const double *b,
                   std::size_t b_step, std::size_t depth, bool add) {
  Pack sums[rows][packs]; // NOLINT(modernize-avoid-c-arrays): std::array drops attributes.
#pragma GCC unroll 16
  for (std::size_t i = 0; i < rows; ++i)
#pragma GCC unroll 4
    for (std::size_t g = 0; g < packs; ++g)
      sums[i][g] = add ? pack_at(c + i * c_step + g * pack_width) : Pack{};
  const double *column = a.data;
  for (std::size_t k = 0; k < depth; ++k, column += a.column_step, b += b_step)
#pragma GCC unroll 16
    for (std::size_t i = 0; i < rows; ++i)
#pragma GCC unroll 4
      for (std::size_t g = 0; g < packs; ++g)
        sums[i][g] += column[i * a.row_step] * pack_at(b + g * pack_width);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < rows; ++i)
#pragma GCC unroll 4
    for (std::size_t g = 0; g < packs; ++g)
      pack_at(c + i * c_step + g * pack_width) = sums[i][g];
}

template <std::size_t... i> constexpr auto all_tiles(std::index_sequence<i...> /*shapes*/) {
  return std::array{&multiply_tile<i / tile_packs + 1, i % tile_packs + 1>...};
}

/// The size of the next tile. The last two share what is left, since a thin tile has too few
/// independent sums to keep the processor busy.
constexpr std::size_t next_share(std::size_t left, std::size_t most) {
  return left <= most ? left : left < 2 * most ? (left + 1) / 2 : most;
}

} // namespace

void multiply(double *c, std::size_t c_step, StridedMatrix a, const double *b, std::size_t rows,
              std::size_t depth, std::size_t width, bool add) {
  static constexpr auto tiles = all_tiles(std::make_index_sequence<tile_rows * tile_packs>());
  for (std::size_t j = 0; j < width;) {
    const std::size_t packs = next_share((width - j) / pack_width, tile_packs);
    for (std::size_t i = 0; i < rows;) {
      const std::size_t height = next_share(rows - i, tile_rows);
      tiles[(height - 1) * tile_packs + packs - 1](
          c + i * c_step + j, c_step, {a.data + i * a.row_step, a.row_step, a.column_step}, b + j,
          width, depth, add);
      i += height;
    }
    j += packs * pack_width;
  }
}

} // namespace advanced
} // namespace convecta
