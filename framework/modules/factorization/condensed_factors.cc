#include "condensed_factors.h"

#include "multifrontal.h"
#include "mumps.h"
#include "subset.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/ranks.h>

#include <numeric>
#include <optional>

namespace convecta::factorization {
namespace {

/// Each rank's Schur complement is dense. It pays while these have at most this share of the
/// entries of the ranks' own factors, or so few entries that MUMPS would lose more in its messages.
constexpr double largest_remainder_share = 0.1, small_remainder = 4e6;

std::vector<char> shared_unknowns(const Layout &layout) {
  Values n_holders(layout.n_shared(), 1);
  layout.combine(n_holders);
  std::vector<char> flags(n_holders.size());
  for (std::size_t i = 0; i < flags.size(); ++i)
    flags[i] = n_holders[i] > 1 ? 1 : 0;
  return flags;
}

/// The sum of the ranks' Schur complements. A row and a column that gave no pivot make a new
/// unknown of it.
struct Interface {
  Interface(const Layout &layout, const std::vector<char> &shared, int n_delayed,
            Precision precision)
      : n_delayed(n_delayed), unknowns(layout, shared, n_delayed), matrix(*unknowns.layout),
        factors(mumps_factors(*unknowns.layout, precision, false)) {
    const std::size_t n = unknowns.members.size();
    for (std::size_t row = 0; row <= n; ++row)
      matrix.starts.push_back(row * n);
    matrix.values.resize(n * n);
    matrix.columns.resize(n * n);
    for (std::size_t row = 0; row < n; ++row)
      std::iota(&matrix.columns[row * n], &matrix.columns[row * n] + n, 0);
  }

  int n_delayed;
  Subset unknowns;
  CompressedRows matrix;
  std::unique_ptr<Factors> factors;
  std::vector<int> rows, columns; ///< Those of the whole matrix that each unknown stands for.
};

template <class Number> class CondensedFactors : public Factors {
public:
  CondensedFactors(const Layout &layout, Precision precision, std::vector<char> shared,
                   BlockGraph graph, EliminationTree tree)
      : layout(layout), precision(precision), shared(std::move(shared)),
        inner(std::move(graph), std::move(tree)), inner_work{ranks::sum(inner.tree.work.operations),
                                                             ranks::sum(inner.tree.work.entries)} {}

  bool factorize(const ScaledMatrix &matrix) override {
    if (whole)
      return whole->factorize(matrix);
    std::optional<typename Multifrontal<Number>::Remainder> result;
    ranks::together([&] {
      try {
        result = inner.eliminate(matrix, precision != Precision::full);
      } catch (const std::bad_alloc &) {
        throw RunError(no_memory_for_factors);
      }
    });
    if (ranks::any(!result)) {
      interface.reset();
      inner.factors = {};
      whole = mumps_factors(layout, precision, false);
      return whole->factorize(matrix);
    }
    const auto &remainder = *result;
    if (!ranks::any(static_cast<int>(remainder.rows.size()) > remainder.n_delayed))
      return !ranks::any(remainder.n_delayed > 0);
    if (ranks::any(!interface || interface->n_delayed != remainder.n_delayed))
      interface.emplace(layout, shared, remainder.n_delayed, precision);
    take_over(remainder);
    const Values ones(remainder.rows.size(), 1);
    return interface->factors->factorize(
        {interface->matrix, ones, ones, std::vector<char>(ones.size())});
  }

  void solve(Values &x, bool is_transposed) override {
    if (whole)
      return whole->solve(x, is_transposed);
    Values right_side = x;
    std::fill(right_side.data() + layout.n_owned, right_side.data() + right_side.size(), 0);
    inner.factors.forward(right_side, is_transposed);
    if (interface) {
      const std::vector<int> &rows = is_transposed ? interface->columns : interface->rows,
                             &columns = is_transposed ? interface->rows : interface->columns;
      Values part(rows.size());
      for (std::size_t k = 0; k < part.size(); ++k)
        part[k] = right_side[rows[k]];
      interface->unknowns.layout->combine(part);
      interface->factors->solve(part, is_transposed);
      for (std::size_t k = 0; k < part.size(); ++k)
        x[columns[k]] = part[k];
    }
    inner.factors.backward(right_side, x, is_transposed);
  }

  Work work() const override {
    if (whole)
      return whole->work();
    const Work rest = interface ? interface->factors->work() : Work();
    return {inner_work.operations + rest.operations, inner_work.entries + rest.entries};
  }

private:
  void take_over(const typename Multifrontal<Number>::Remainder &remainder) {
    const std::size_t n = remainder.rows.size();
    std::vector<std::size_t> places(n);
    interface->rows.resize(n);
    interface->columns.resize(n);
    for (std::size_t k = 0; k < n; ++k) {
      places[k] = static_cast<int>(k) < remainder.n_delayed
                      ? k
                      : interface->unknowns.places[remainder.rows[k]];
      interface->rows[places[k]] = remainder.rows[k];
      interface->columns[places[k]] = remainder.columns[k];
    }
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < n; ++i)
        interface->matrix.values[places[i] * n + places[j]] = remainder.entries[j * n + i];
  }

  const Layout &layout;
  Precision precision;
  std::vector<char> shared;
  Multifrontal<Number> inner;
  Work inner_work;
  std::optional<Interface> interface;
  /// MUMPS takes over if a rank gives up. It judges a pivot by its row, and not by its column, so
  /// it is hampered by other matrices.
  std::unique_ptr<Factors> whole;
};

} // namespace

std::unique_ptr<Factors> condensed_factors(const CompressedRows &pattern, Precision precision) {
  std::vector<char> shared = shared_unknowns(pattern.layout);
  std::optional<BlockGraph> graph;
  std::optional<EliminationTree> tree;
  ranks::together([&] { tree.emplace(graph.emplace(pattern, shared)); });
  const auto n_shared = static_cast<double>(std::count(shared.begin(), shared.end(), 1));
  if (ranks::sum(n_shared * n_shared) >
      std::max(small_remainder, largest_remainder_share * ranks::sum(tree->work.entries)))
    return nullptr;
  if (precision == Precision::single)
    return std::make_unique<CondensedFactors<float>>(pattern.layout, precision, std::move(shared),
                                                     std::move(*graph), std::move(*tree));
  return std::make_unique<CondensedFactors<double>>(pattern.layout, precision, std::move(shared),
                                                    std::move(*graph), std::move(*tree));
}

} // namespace convecta::factorization
