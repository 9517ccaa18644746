// The derivatives that a Real carries, and which inputs get one.
#include "assembly/live_inputs.h"

#include <gtest/gtest.h>

#include <set>

namespace convecta::internal {
namespace {

[[gnu::noinline]] Real with_doubled_value(const Real &x) {
  return {2 * x.value(), x.derivatives()};
}

/// In an array, most of them lie off the boundaries of a register.
TEST(Lanes, DerivativesPassFromOneRealToAnother) {
  const std::vector<Real> all(9, Real(3, Real::Lanes{1, 2, 3, 4, 5, 6, 7, 8}));
  for (const Real &x : all) {
    const Real y = with_doubled_value(x) * x;
    EXPECT_EQ(y.value(), 18);
    for (unsigned lane = 0; lane < Real::n_lanes; ++lane)
      EXPECT_EQ(y.derivatives()[lane], 9 * (lane + 1));
  }
}

TEST(Lanes, IdleInputsShareTheLastColumnWithWeightsThatDoNotCancel) {
  LiveInputs inputs(30);
  inputs.mark(4);
  inputs.mark(17);
  inputs.narrow();
  EXPECT_EQ(inputs.n_columns(), 3U);
  EXPECT_EQ(inputs.column(17), 1U);
  EXPECT_EQ(inputs.weight(17), 1);
  std::set<double> weights;
  for (std::size_t input = 0; input < 30; ++input)
    if (inputs.column(input) == 2)
      weights.insert(inputs.weight(input));
  EXPECT_EQ(weights.size(), 28U);
}

} // namespace
} // namespace convecta::internal
