#include <convecta/advanced/compressed_rows.h>
#include <convecta/advanced/invariant.h>

#include <array>

namespace convecta {
inline namespace advanced {

Values CompressedRows::times(const Values &x) const {
  CONVECTA_INVARIANT(starts.size() == layout.size() + 1 && values.size() == starts.back(),
                     "the matrix has a row for each local unknown");
  Values product(layout.size());
  for (std::size_t row = 0; row < layout.size(); ++row) {
    // Vector gathers are slower than this.
    std::array<double, 4> sums = {};
    std::size_t k = starts[row];
    for (const std::size_t end = starts[row + 1]; k + 4 <= end; k += 4)
#pragma GCC unroll 4
      for (std::size_t j = 0; j < 4; ++j)
        sums[j] += values[k + j] * x[columns[k + j]];
    for (; k < starts[row + 1]; ++k)
      sums[0] += values[k] * x[columns[k]];
    product[row] = sums[0] + sums[1] + (sums[2] + sums[3]);
  }
  layout.combine(product);
  return product;
}

} // namespace advanced
} // namespace convecta
