// Controls and statuses have the numbers of the MUMPS manual.
#include "solvers/direct_solver.h"

#include "runtime/ranks.h"
#include "runtime/text.h"

#include <dmumps_c.h>
#include <malloc.h>
#include <mpi.h>
#include <smumps_c.h>
#include <sys/mman.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include <algorithm>
#include <numeric>

namespace convecta::internal {
namespace {

void call_mumps(DMUMPS_STRUC_C &data) { dmumps_c(&data); }

/// Fill-in decays into subnormal numbers in single precision, which are very slow on many
/// processors.
void call_mumps(SMUMPS_STRUC_C &data) {
#ifdef __SSE__
  const unsigned state = _mm_getcsr();
  _mm_setcsr(state | _MM_FLUSH_ZERO_ON);
  smumps_c(&data);
  _mm_setcsr(state);
#else
  smumps_c(&data);
#endif
}

/// Gives a matrix global column indices from 1 while it lives.
class GlobalColumns {
public:
  explicit GlobalColumns(SparseMatrix &matrix) : matrix(matrix) {
    for (int &column : matrix.columns)
      column = static_cast<int>(matrix.layout.global(column)) + 1;
  }
  GlobalColumns(const GlobalColumns &) = delete;
  GlobalColumns &operator=(const GlobalColumns &) = delete;

  ~GlobalColumns() {
    for (int &column : matrix.columns)
      column = static_cast<int>(matrix.layout.local(column - 1));
  }

private:
  SparseMatrix &matrix;
};

/// Room for the factors. Left to itself, MUMPS would fault it in anew for each factorization.
class Workspace {
public:
  void *reserve(std::size_t bytes) {
    const std::size_t huge_page = std::size_t{2} << 20;
    if (bytes > size) {
      memory.reset();
      size = (bytes / huge_page + 1) * huge_page;
      memory.reset(std::aligned_alloc(huge_page, size));
      if (!memory)
        throw std::bad_alloc();
      madvise(memory.get(), size, MADV_HUGEPAGE);
    }
    return memory.get();
  }

private:
  std::unique_ptr<void, void (*)(void *)> memory = {nullptr, std::free};
  std::size_t size = 0;
};

/// MUMPS gives counts beyond 32 bits in millions, with a minus sign.
double decoded(int count) { return count < 0 ? -1e6 * count : count; }

template <class Number, class Data> class Mumps : public DirectSolver {
public:
  Mumps(const Layout &layout, bool is_symmetric)
      : layout(layout), firsts(ranks::concatenate({static_cast<double>(layout.first)})) {
    data.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
    data.par = 1;
    data.sym = is_symmetric ? 2 : 0;
    require(run(start));
    data.n = static_cast<int>(layout.n_global);
    for (const int output : {1, 2, 3, 4})
      control(output) = 0;
    const int minimum_fill = 2, no_scaling = 0, no_matching = 0;
    control(6) = no_matching;
    control(7) = minimum_fill;
    control(8) = no_scaling;
    if (ranks::count() > 1) {
      // The matrix, the right side and the solution are distributed.
      control(18) = 3;
      control(20) = 10;
      control(21) = 1;
    }
  }

  ~Mumps() override {
    // This is collective, and an exception may be on its way through this rank alone.
    if (std::uncaught_exceptions() == 0)
      run(finish);
  }

  bool factorize(SparseMatrix &matrix, const Values &row_sizes, const Values &column_sizes,
                 const std::vector<unsigned> &extra_rows) override {
    if (data.sym != 0)
      scale_symmetrically(row_sizes, column_sizes);
    else
      choose_scaling(matrix, row_sizes, column_sizes);
    // Of a symmetric matrix, MUMPS adds up the two triangles.
    const double share = data.sym != 0 ? 0.5 : 1;
    std::vector<int> rows(matrix.values.size());
    std::vector<Number> values(matrix.values.size());
    std::vector<char> is_extra(layout.size());
    for (const unsigned row : extra_rows)
      is_extra[row] = 1;
    for (std::size_t row = 0; row < layout.size(); ++row)
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        const std::size_t column = matrix.columns[k];
        rows[k] = static_cast<int>(layout.global(row)) + 1;
        values[k] = static_cast<Number>((column == row ? 1 : share) * matrix.values[k] *
                                            row_factors[row] * column_factors[column] +
                                        (column == row ? is_extra[row] : 0));
      }
    const GlobalColumns columns(matrix);
    data.nnz = data.nnz_loc = static_cast<MUMPS_INT8>(rows.size());
    data.irn = data.irn_loc = rows.data();
    data.jcn = data.jcn_loc = matrix.columns.data();
    data.a = data.a_loc = values.data();
    return run_factorization();
  }

  Values solve(const Values &right_side, bool is_transposed) override {
    const Values &before = is_transposed ? column_factors : row_factors;
    const Values &after = is_transposed ? row_factors : column_factors;
    control(9) = is_transposed ? 0 : 1;
    std::vector<Number> part(layout.n_owned);
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      part[i] = static_cast<Number>(before[i] * right_side[i]);
    ranks::count() == 1 ? solve_alone(part) : solve_together(part);
    Values solution(layout.size());
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      solution[i] = after[i] * part[i];
    layout.update_ghosts(solution);
    return solution;
  }

  double solves_per_factorization() const override {
    // In the time that a solve spends on one entry of the factors, which it streams from memory,
    // the factorization does some 40 operations. Moving its entries costs it some 8 solves besides.
    return 8 + data.rinfog[2] / (40 * decoded(data.infog[28]));
  }

private:
  enum Job { start = -1, finish = -2, analyse = 1, decompose = 2, back_solve = 3 };

  int &control(int number) { return data.icntl[number - 1]; }

  int run(Job job) {
    data.job = job;
    call_mumps(data);
    return data.infog[0];
  }

  void require(int status) const {
    if (status == -5 || status == -7 || status == -13)
      throw RunError("The direct solver ran out of memory. Use a coarser mesh or more machines.");
    if (status < 0)
      throw RunError(
          formatted("MUMPS failed with INFOG(1) = %d, INFOG(2) = %d.", status, data.infog[1]));
  }

  void solve_alone(std::vector<Number> &values) {
    data.rhs = values.data();
    require(run(back_solve));
  }

  /// Each rank gets the solution at its own pivots, and sends it on to the owners.
  void solve_together(std::vector<Number> &values) {
    std::vector<int> rows(values.size() + 1), pivots(data.info[22] + 1);
    std::iota(rows.begin(), rows.end(), static_cast<int>(layout.first) + 1);
    std::vector<Number> solution(pivots.size());
    values.reserve(1);
    data.nloc_rhs = data.lrhs_loc = static_cast<int>(values.size());
    data.irhs_loc = rows.data();
    data.rhs_loc = values.data();
    data.lsol_loc = static_cast<int>(pivots.size());
    data.isol_loc = pivots.data();
    data.sol_loc = solution.data();
    require(run(back_solve));

    std::vector<std::vector<double>> lists(ranks::count());
    for (std::size_t k = 0; k + 1 < pivots.size(); ++k) {
      const double index = pivots[k] - 1;
      auto &list =
          lists[std::upper_bound(firsts.begin(), firsts.end(), index) - firsts.begin() - 1];
      list.push_back(index);
      list.push_back(solution[k]);
    }
    for (const std::vector<double> &list : ranks::exchange(std::move(lists)))
      for (std::size_t k = 0; k < list.size(); k += 2)
        values[static_cast<std::size_t>(list[k]) - layout.first] = static_cast<Number>(list[k + 1]);
  }

  void scale_symmetrically(const Values &row_sizes, const Values &column_sizes) {
    row_factors.resize(layout.size());
    for (std::size_t i = 0; i < layout.size(); ++i)
      row_factors[i] = row_sizes[i] > 0 ? std::sqrt(column_sizes[i] / row_sizes[i]) : 1;
    column_factors = row_factors;
  }

  /// Starts from the given sizes, and then gives each column a largest entry of 1.
  void choose_scaling(const SparseMatrix &matrix, const Values &row_sizes,
                      const Values &column_sizes) {
    row_factors.resize(layout.size());
    column_factors.assign(layout.size(), 0);
    for (std::size_t row = 0; row < layout.size(); ++row) {
      row_factors[row] = row_sizes[row] > 0 ? 1 / row_sizes[row] : 1;
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        double &largest = column_factors[matrix.columns[k]];
        largest = std::max(largest, std::abs(matrix.values[k]) * row_factors[row]);
      }
    }
    layout.combine(column_factors, Layout::Operation::greatest);
    for (std::size_t i = 0; i < layout.size(); ++i)
      column_factors[i] = column_factors[i] > 0 ? 1 / column_factors[i] : column_sizes[i];
  }

  bool run_factorization() {
    if (workspace_size == 0) {
      require(run(analyse));
      // The analysis frees a copy of the pattern in small pieces, which would stay with the
      // process.
      malloc_trim(0);
      workspace_size = decoded(data.info[7]) + 1e6;
    }
    for (;; workspace_size *= 1.5, control(14) *= 2) {
      data.lwk_user = -static_cast<int>(workspace_size / 1e6 + 1);
      data.wk_user = static_cast<Number *>(
          workspace.reserve(static_cast<std::size_t>(decoded(data.lwk_user)) * sizeof(Number)));
      const int status = run(decompose);
      const bool wants_room = status == -8 || status == -9 || status == -17 || status == -20;
      if (wants_room && control(14) < 1e5)
        continue;
      const bool is_singular = status == -10;
      if (!is_singular)
        require(status);
      return !is_singular;
    }
  }

  const Layout &layout;
  const std::vector<double> firsts; ///< The first unknown of each rank.
  Data data = {};
  Workspace workspace;
  double workspace_size = 0;
  Values row_factors, column_factors;
};

} // namespace

std::unique_ptr<DirectSolver> DirectSolver::create(const Layout &layout, Precision precision,
                                                   bool is_symmetric) {
  if (precision == Precision::single)
    return std::make_unique<Mumps<float, SMUMPS_STRUC_C>>(layout, is_symmetric);
  return std::make_unique<Mumps<double, DMUMPS_STRUC_C>>(layout, is_symmetric);
}

} // namespace convecta::internal
