#include "mesh/cell_map.h"

#include <gtest/gtest.h>

#include <random>

namespace convecta::internal {
namespace {

TEST(Dense, ProductsOfAllSizesMatchThePlainLoop) {
  std::mt19937 generator(4);
  std::uniform_real_distribution<double> random(-1, 1);
  const auto filled = [&](std::size_t size) {
    PaddedArray values(size);
    for (double &value : values)
      value = random(generator);
    return values;
  };
  for (std::size_t rows = 1; rows < 22; ++rows) {
    const std::size_t depth = generator() % 12, width = padded(1 + generator() % 40);
    const PaddedArray a = filled(rows * depth), b = filled(depth * width),
                      old = filled(rows * width);
    PaddedArray c = old;
    const bool add = rows % 2 == 0;
    multiply(c.data(), width, {a.data(), 1, rows}, b.data(), rows, depth, width, add);
    for (std::size_t i = 0; i < rows; ++i)
      for (std::size_t j = 0; j < width; ++j) {
        double sum = add ? old[i * width + j] : 0;
        for (std::size_t k = 0; k < depth; ++k)
          sum += a[k * rows + i] * b[k * width + j];
        EXPECT_NEAR(c[i * width + j], sum, 1e-14);
      }
  }
}

/// The unit cell with its nodes moved at random.
std::vector<double> warped_cell(const Rules &rules, unsigned dim, unsigned degree,
                                std::mt19937 &generator) {
  std::uniform_real_distribution<double> shift(-0.1, 0.1);
  std::vector<double> coordinates;
  for (unsigned d = 0; d < dim; ++d)
    for (const Place &node : rules.nodes(degree).points)
      coordinates.push_back(node[d] + shift(generator) / (degree * degree));
  return coordinates;
}

TEST(CellMap, WarpedCellsObeyTheDivergenceTheorem) {
  std::mt19937 generator(5);
  CellMap map;
  for (const unsigned dim : {2, 3})
    for (unsigned degree = 1; degree <= (dim == 2 ? highest_degree : 4); ++degree) {
      const Rules rules(dim);
      const std::vector<double> coordinates = warped_cell(rules, dim, degree, generator);
      const CellShape shape = {dim, degree, coordinates.data()};
      double volume = 0, flux = 0;
      for (const MappedPoint &point : map.map(shape, rules.gauss(2 * degree)))
        volume += point.weight;
      for (unsigned face = 0; face < 2 * dim; ++face)
        for (const MappedPoint &point :
             map.map(shape, rules.gauss(2 * degree, static_cast<int>(face))))
          for (unsigned d = 0; d < dim; ++d)
            flux += point.weight * point.position[d] * point.normal[d];
      EXPECT_NEAR(flux, dim * volume, 1e-13);
    }
}

TEST(CellMap, LocateInvertsTheMap) {
  std::mt19937 generator(6);
  std::uniform_real_distribution<double> random(0, 1);
  CellMap map;
  for (unsigned trial = 0; trial < 50; ++trial) {
    const unsigned dim = 2 + trial % 2, degree = 1 + trial % 5;
    const std::vector<double> coordinates = warped_cell(Rules(dim), dim, degree, generator);
    const CellShape shape = {dim, degree, coordinates.data()};
    const Place reference = {random(generator), random(generator),
                             dim == 3 ? random(generator) : 0.5};
    const Place place = map.map(shape, Rule(dim, reference))[0].position;
    EXPECT_LT(distance(map.locate(shape, place).value(), reference), 1e-12);
    EXPECT_FALSE(map.locate(shape, {1.2, 0.5, 0.5}));
  }
}

} // namespace
} // namespace convecta::internal
