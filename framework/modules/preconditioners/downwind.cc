// Gauss-Seidel over the cells of a discontinuous field, each after those that it depends on. For
// upwinded transport one sweep is exact, unless streamlines close or cross to other ranks. GMRES
// makes up for those.
#include <convecta/advanced/dense.h>
#include <convecta/advanced/gmres.h>
#include <convecta/advanced/preconditioner.h>

#include <gsl/gsl_linalg.h>

#include <queue>

namespace convecta {
namespace {

constexpr double transport_reduction = 0.03;
constexpr unsigned most_sweeps = 20;

class Sweep {
public:
  explicit Sweep(const FieldBlock &block) : block(block), starts(block.cell_starts) {
    starts.push_back(block.size);
    cell_of.resize(block.size);
    for (unsigned cell = 0; cell + 1 < starts.size(); ++cell)
      std::fill(&cell_of[starts[cell]], cell_of.data() + starts[cell + 1], cell);
    take_entries(block.assembled());
    choose_order();
  }

  void operator()(const Numbers &right_side, Numbers &x) const {
    const auto scale = [&](Numbers &values) {
      std::transform(values.begin(), values.end(), row_sizes.begin(), values.begin(),
                     std::divides());
    };
    KrylovProblem problem = {[&](const Numbers &from, Numbers &to) {
                               block.multiply(from, to);
                               scale(to);
                             },
                             [&](const Numbers &from, Numbers &to) { sweep(from, to); }, right_side,
                             transport_reduction, most_sweeps};
    scale(problem.right_side);
    x = Gmres(most_sweeps).solve(problem).solution;
  }

private:
  /// The rows are divided by their sizes.
  void take_entries(const SparseRows &rows) {
    std::vector<double> own;
    for (unsigned cell = 0; cell + 1 < starts.size(); ++cell) {
      const std::size_t first = starts[cell], n = starts[cell + 1] - first;
      own.assign(n * n, 0);
      for (std::size_t i = first; i < first + n; ++i) {
        double size = 0;
        for (std::size_t k = rows.starts[i]; k < rows.starts[i + 1]; ++k)
          size += std::abs(rows.values[k]);
        row_sizes.push_back(size > 0 ? size : 1);
        for (std::size_t k = rows.starts[i]; k < rows.starts[i + 1]; ++k)
          if (const std::size_t j = rows.columns[k] - rows.first; j - first < n)
            own[(i - first) * n + j - first] = rows.values[k] / row_sizes[i];
          else if (j < block.size)
            outer.emplace_back(j, rows.values[k] / row_sizes[i]);
        outer_starts.push_back(outer.size());
      }
      keep_inverse(own, n);
    }
  }

  /// A singular cell gets the identity.
  void keep_inverse(std::vector<double> &entries, std::size_t n) {
    gsl_matrix_view matrix = gsl_matrix_view_array(entries.data(), n, n);
    std::vector<std::size_t> places(n);
    gsl_permutation pivots = {n, places.data()};
    int sign = 0;
    gsl_linalg_LU_decomp(&matrix.matrix, &pivots, &sign);
    bool is_regular = true;
    for (std::size_t i = 0; i < n; ++i)
      is_regular &= std::isnormal(entries[i * n + i]);
    if (is_regular)
      gsl_linalg_LU_invx(&matrix.matrix, &pivots);
    else
      gsl_matrix_set_identity(&matrix.matrix);
    first_inverse.push_back(inverses.size());
    for (std::size_t k = 0; k < n * n; ++k)
      inverses.push_back(static_cast<float>(entries[k % n * n + k / n]));
  }

  /// Next comes always the cell that has the least share of its inflow from cells still to come.
  void choose_order() {
    const std::size_t n = starts.size() - 1;
    std::vector<std::map<unsigned, double>> feeds(n);
    std::vector<double> inflow(n);
    for (std::size_t i = 0; i < block.size; ++i)
      for (std::size_t k = outer_starts[i]; k < outer_starts[i + 1]; ++k) {
        feeds[cell_of[outer[k].first]][cell_of[i]] += std::abs(outer[k].second);
        inflow[cell_of[i]] += std::abs(outer[k].second);
      }
    std::vector<double> waiting(n, 1);
    using Entry = std::pair<double, unsigned>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (unsigned cell = 0; cell < n; ++cell)
      queue.emplace(inflow[cell] > 0 ? 1 : 0, cell);
    for (std::vector<char> is_placed(n); !queue.empty();) {
      const unsigned cell = queue.top().second;
      queue.pop();
      if (std::exchange(is_placed[cell], 1) != 0)
        continue;
      order.push_back(cell);
      for (const auto &[next, amount] : feeds[cell])
        if (inflow[next] > 0)
          queue.emplace(waiting[next] -= amount / inflow[next], next);
    }
  }

  void sweep(const Numbers &scaled_side, Numbers &x) const {
    std::fill(x.begin(), x.end(), 0);
    for (const unsigned cell : order) {
      const std::size_t first = starts[cell], n = starts[cell + 1] - first;
      for (std::size_t j = 0; j < n; ++j) {
        double rest = scaled_side[first + j];
        for (std::size_t k = outer_starts[first + j]; k < outer_starts[first + j + 1]; ++k)
          rest -= outer[k].second * x[outer[k].first];
        subtract_multiple(&x[first], -rest, &inverses[first_inverse[cell] + j * n], n);
      }
    }
  }

  const FieldBlock &block;
  std::vector<std::size_t> starts, first_inverse, outer_starts = {0};
  std::vector<unsigned> cell_of, order;
  Numbers row_sizes;
  std::vector<float> inverses;                   ///< Column by column.
  std::vector<std::pair<unsigned, float>> outer; ///< The entries in this rank's other cells.
};

class Downwind : public Preconditioner {
public:
  explicit Downwind(Parameters & /*in*/) {}

  Inverse prepare(const FieldBlock &block) const override {
    if (block.sum(block.size > 0 && block.cell_starts.empty() ? 1 : 0) > 0)
      throw std::invalid_argument(
          "This model needs a discontinuous field, and no native simplices.");
    return Sweep(block);
  }
};

CONVECTA_PLUGIN(Downwind, "downwind",
                "Solves cell by cell along the flow. The default for a discontinuous field.");

} // namespace
} // namespace convecta
