// Random sparse systems with known solutions, on any number of ranks.
#include "modules/factorization/condensed_factors.h"
#include "modules/factorization/multifrontal.h"
#include "modules/factorization/staged_solver.h"
#include "solvers/preconditioning/stages.h"

#include <convecta/advanced/ranks.h>

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace convecta::internal {
namespace {

using namespace factorization;

/// A strip of square cells with some unknowns at each vertex. Each rank has a piece of its length.
struct RandomStrip {
  /// Gives the factor of a cell's random entry, from the kinds of its row and column.
  using Shape = std::function<double(unsigned, unsigned)>;

  RandomStrip(unsigned width, unsigned length, unsigned n_kinds)
      : width(width), length(length), n_kinds(n_kinds), n_in_line((width + 1) * n_kinds),
        layout(n_owned(), ghosts()), matrix(layout) {}

  /// The same seed gives the same numbers for a kind of row, whatever the other shapes are.
  void fill(unsigned seed, const Shape &shape, double diagonal) {
    std::mt19937 generator(seed + 1000 * ranks::mine());
    std::vector<std::map<int, double>> rows(layout.size());
    for (unsigned cell = 0; cell < width * length; ++cell) {
      std::vector<int> unknowns;
      const unsigned corner = cell / width * n_in_line + cell % width * n_kinds;
      for (const unsigned line : {0U, n_in_line})
        for (unsigned k = 0; k < 2 * n_kinds; ++k)
          unknowns.push_back(static_cast<int>(corner + line + k));
      for (const int i : unknowns)
        for (const int j : unknowns)
          rows[i][j] += shape(i % n_kinds, j % n_kinds) *
                        (std::normal_distribution()(generator) + (i == j ? diagonal : 0));
    }
    matrix.starts = {0};
    matrix.columns.clear();
    matrix.values.clear();
    for (const std::map<int, double> &row : rows) {
      for (const auto &[column, value] : row) {
        matrix.columns.push_back(column);
        matrix.values.push_back(value);
      }
      matrix.starts.push_back(matrix.columns.size());
    }
  }

  bool factorize(DirectSolver &solver, const std::vector<unsigned> &extra_rows = {}) {
    const Values ones(layout.size(), 1);
    return solver.factorize(matrix, ones, ones, extra_rows);
  }

  Values transposed_times(const Values &x) const {
    Values product(x.size());
    for (std::size_t row = 0; row < x.size(); ++row)
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
        product[matrix.columns[k]] += matrix.values[k] * x[row];
    layout.combine(product);
    return product;
  }

  /// The largest residual, relative to the size of the solution, of a system and its transpose.
  double backward_error(DirectSolver &solver) const {
    Values right_side(layout.size());
    for (std::size_t i = 0; i < right_side.size(); ++i)
      right_side[i] = std::sin(layout.global(i) + 1.0);
    double worst = 0;
    for (const bool is_transposed : {false, true}) {
      const Values x = solver.solve(right_side, is_transposed),
                   product = is_transposed ? transposed_times(x) : matrix.times(x);
      double residual = 0, size = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        residual = std::isfinite(x[i]) ? std::max(residual, std::abs(product[i] - right_side[i]))
                                       : HUGE_VAL;
        size = std::max(size, std::abs(x[i]));
      }
      worst = std::max(worst, ranks::max(residual) / ranks::max(size));
    }
    return worst;
  }

  static bool is_last() { return ranks::mine() + 1 == ranks::count(); }
  std::size_t n_owned() const { return std::size_t{n_in_line} * (length + (is_last() ? 1 : 0)); }
  std::vector<unsigned> ghosts() const {
    std::vector<unsigned> line(is_last() ? 0 : n_in_line);
    std::iota(line.begin(), line.end(), (ranks::mine() + 1) * length * n_in_line);
    return line;
  }

  unsigned width, length, n_kinds, n_in_line;
  Layout layout;
  CompressedRows matrix;
};

double all_coupled(unsigned /*row*/, unsigned /*column*/) { return 1; }

/// The first kind is a multiplier, whose zero block gives no pivot until its neighbours have.
double saddle_point(unsigned row, unsigned column) { return row == 0 && column == 0 ? 0 : 1; }

TEST(Factorization, SolvesRandomSystemsAndTheirTransposes) {
  std::mt19937 sizes(1);
  for (unsigned seed = 0; seed < 24; ++seed) {
    RandomStrip strip(1 + sizes() % 9, 1 + sizes() % 60, 2 + sizes() % 4);
    const bool is_single = seed % 3 == 0;
    strip.fill(seed, all_coupled, 0);
    const auto solver =
        scaling_solver(strip.matrix, is_single ? Precision::single : Precision::full, false);
    // Without a heavy diagonal, rows are swapped and pivots are put off, each time elsewhere.
    for (const auto shape : {all_coupled, saddle_point}) {
      strip.fill(seed, shape, seed % 2 == 0 ? 0 : 8);
      ASSERT_TRUE(strip.factorize(*solver)) << seed;
      EXPECT_LT(strip.backward_error(*solver), is_single ? 2e-2 : 1e-10) << seed;
    }
  }
}

/// Only one kind of row then passes for pivots, and the other columns are put off.
RandomStrip::Shape unequal_rows(double scale) {
  return [scale](unsigned row, unsigned /*column*/) { return row == 0 ? 1 : scale; };
}

bool stays_near_its_plan(RandomStrip &strip, bool admits_small_pivots) {
  const Values ones(strip.layout.size(), 1);
  const std::vector<char> none(ones.size());
  const BlockGraph graph(strip.matrix, none);
  return Multifrontal<double>(graph, EliminationTree(graph))
      .eliminate({strip.matrix, ones, ones, none}, admits_small_pivots)
      .has_value();
}

TEST(Factorization, RowsOfUnequalScaleDoNotMakeTheFrontsGrow) {
  RandomStrip strip(8, 200, 4);
  strip.fill(1, unequal_rows(1e-4), 8);
  EXPECT_TRUE(stays_near_its_plan(strip, true));
  EXPECT_FALSE(stays_near_its_plan(strip, false));
  // MUMPS takes over.
  const auto solver = scaling_solver(strip.matrix, Precision::full, false);
  ASSERT_TRUE(strip.factorize(*solver));
  for (const double value :
       solver->solve(strip.matrix.times(Values(strip.layout.size(), 1)), false))
    ASSERT_NEAR(value, 1, 1e-8);
}

TEST(Factorization, AnEmptyRowCanBeGivenAUnitDiagonal) {
  RandomStrip strip(4, 60, 3);
  strip.fill(
      0, [](unsigned row, unsigned column) { return row == 1 || column == 1 ? 0 : 1; }, 8);
  std::vector<unsigned> extra_rows;
  for (unsigned row = 1; row < strip.layout.n_owned; row += 3)
    extra_rows.push_back(row);
  const auto solver = scaling_solver(strip.matrix, Precision::full, false);
  ASSERT_TRUE(strip.factorize(*solver, extra_rows));
  const Values x = solver->solve(Values(strip.layout.size(), 2), false);
  for (const unsigned row : extra_rows)
    ASSERT_NEAR(x[row], 2, 1e-14);
}

TEST(Factorization, ALongStripIsCondensedRankByRank) {
  RandomStrip strip(4, 60, 3);
  strip.fill(0, all_coupled, 0);
  EXPECT_NE(condensed_factors(strip.matrix, Precision::full), nullptr);
}

TEST(Factorization, FindsASingularMatrix) {
  RandomStrip strip(4, 60, 3);
  strip.fill(
      0, [](unsigned /*row*/, unsigned column) { return column == 1 ? 0 : 1; }, 8);
  EXPECT_FALSE(strip.factorize(*scaling_solver(strip.matrix, Precision::full, false)));
}

TEST(Factorization, StagesFollowTheDependenceOfFields) {
  // A tracer, a velocity, a dye that the tracer makes, and a pressure.
  const std::vector<std::vector<bool>> depends_on = {{true, true, false, false},
                                                     {false, true, false, true},
                                                     {true, false, true, false},
                                                     {false, true, false, false}};
  EXPECT_EQ(stages_of_fields(depends_on), (std::vector<unsigned>{1, 0, 2, 0}));
}

TEST(Factorization, StagesSolveTheWholeSystemWithLessWork) {
  const std::vector<unsigned> stage_of_kind = {1, 0, 2, 0};
  RandomStrip strip(6, 40, 4);
  std::vector<unsigned> stage_of(strip.layout.size());
  for (std::size_t i = 0; i < stage_of.size(); ++i)
    stage_of[i] = stage_of_kind[i % 4];
  strip.fill(0, all_coupled, 0);
  const auto staged = staged_solver(strip.matrix, Precision::full, stage_of, 3),
             whole = scaling_solver(strip.matrix, Precision::full, false);
  // The second round changes only the rows of one stage, and the others keep their factors.
  for (const double factor : {1, 3}) {
    strip.fill(
        0,
        [&](unsigned row, unsigned column) {
          return stage_of_kind[column] > stage_of_kind[row] ? 0 : row == 0 ? factor : 1;
        },
        8);
    ASSERT_TRUE(strip.factorize(*staged) && strip.factorize(*whole));
    EXPECT_LT(strip.backward_error(*staged), 1e-11);
  }
  EXPECT_LT(staged->work().operations, whole->work().operations / 3);
}

} // namespace
} // namespace convecta::internal
