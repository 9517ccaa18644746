// Controls and statuses have the numbers of the MUMPS manual.
#include "mumps.h"

#include <convecta/advanced/errors.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <dmumps_c.h>
#include <malloc.h>
#include <mpi.h>
#include <smumps_c.h>
#include <sys/mman.h>

#include <algorithm>
#include <numeric>

namespace convecta::factorization {
namespace {

void call_mumps(DMUMPS_STRUC_C &data) { dmumps_c(&data); }

void call_mumps(SMUMPS_STRUC_C &data) {
  const NoSubnormals no_subnormals;
  smumps_c(&data);
}

/// Gives a matrix global column indices from 1 while it lives.
class GlobalColumns {
public:
  explicit GlobalColumns(CompressedRows &matrix) : matrix(matrix) {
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
  CompressedRows &matrix;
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

/// An instance of MUMPS that prints nothing, and leaves scaling and matching to its caller.
template <class Data> class MumpsInstance {
public:
  enum Job { start = -1, finish = -2, analyse = 1, decompose = 2, back_solve = 3 };

  MumpsInstance(MPI_Comm ranks, bool is_symmetric) {
    data.comm_fortran = MPI_Comm_c2f(ranks);
    data.par = 1;
    data.sym = is_symmetric ? 2 : 0;
    require(run(start));
    for (const int output : {1, 2, 3, 4})
      control(output) = 0;
    const int minimum_fill = 2, no_scaling = 0, no_matching = 0;
    control(6) = no_matching;
    control(7) = minimum_fill;
    control(8) = no_scaling;
  }
  MumpsInstance(const MumpsInstance &) = delete;
  MumpsInstance &operator=(const MumpsInstance &) = delete;

  ~MumpsInstance() {
    // This is collective, and an exception may be on its way through this rank alone.
    if (std::uncaught_exceptions() == 0)
      run(finish);
  }

  int &control(int number) { return data.icntl[number - 1]; }

  int run(Job job) {
    data.job = job;
    call_mumps(data);
    return data.infog[0];
  }

  void require(int status) const {
    if (status == -5 || status == -7 || status == -13)
      throw RunError(no_memory_for_factors);
    if (status < 0)
      throw RunError(
          formatted("MUMPS failed with INFOG(1) = %d, INFOG(2) = %d.", status, data.infog[1]));
  }

  Data data = {};
};

template <class Number, class Data> class Mumps : public Factors, MumpsInstance<Data> {
  using Base = MumpsInstance<Data>;
  using Base::control, Base::data, Base::require, Base::run;

public:
  Mumps(const Layout &layout, bool is_symmetric)
      : Base(MPI_COMM_WORLD, is_symmetric), layout(layout),
        firsts(ranks::concatenate({static_cast<double>(layout.first)})) {
    data.n = static_cast<int>(layout.n_global);
    if (ranks::count() > 1) {
      // The matrix, the right side and the solution are distributed.
      control(18) = 3;
      control(20) = 10;
      control(21) = 1;
    }
  }

  bool factorize(const ScaledMatrix &scaled) override {
    CompressedRows &matrix = scaled.entries;
    // Of a symmetric matrix, MUMPS adds up the two triangles.
    const double share = data.sym != 0 ? 0.5 : 1;
    std::vector<int> rows(matrix.values.size());
    std::vector<Number> values(matrix.values.size());
    for (std::size_t row = 0; row < layout.size(); ++row)
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        const double entry = scaled.entry(row, k);
        rows[k] = static_cast<int>(layout.global(row)) + 1;
        values[k] = static_cast<Number>(matrix.columns[k] == static_cast<int>(row)
                                            ? entry + scaled.is_extra[row]
                                            : share * entry);
      }
    const GlobalColumns columns(matrix);
    data.nnz = data.nnz_loc = static_cast<MUMPS_INT8>(rows.size());
    data.irn = data.irn_loc = rows.data();
    data.jcn = data.jcn_loc = matrix.columns.data();
    data.a = data.a_loc = values.data();
    return run_factorization();
  }

  void solve(Values &x, bool is_transposed) override {
    control(9) = is_transposed ? 0 : 1;
    std::vector<Number> part(x.data(), x.data() + layout.n_owned);
    ranks::count() == 1 ? solve_alone(part) : solve_together(part);
    std::copy(part.begin(), part.end(), x.begin());
    layout.update_ghosts(x);
  }

  Work work() const override { return {data.rinfog[2], decoded(data.infog[28])}; }

private:
  void solve_alone(std::vector<Number> &values) {
    data.rhs = values.data();
    require(run(Base::back_solve));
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
    require(run(Base::back_solve));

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

  bool run_factorization() {
    if (workspace_size == 0) {
      require(run(Base::analyse));
      // The analysis frees a copy of the pattern in small pieces, which would stay with the
      // process.
      malloc_trim(0);
      workspace_size = decoded(data.info[7]) + 1e6;
    }
    for (;; workspace_size *= 1.5, control(14) *= 2) {
      data.lwk_user = -static_cast<int>(workspace_size / 1e6 + 1);
      data.wk_user = static_cast<Number *>(
          workspace.reserve(static_cast<std::size_t>(decoded(data.lwk_user)) * sizeof(Number)));
      const int status = run(Base::decompose);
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
  Workspace workspace;
  double workspace_size = 0;
};

} // namespace

std::unique_ptr<Factors> mumps_factors(const Layout &layout, Precision precision,
                                       bool is_symmetric) {
  if (precision == Precision::single)
    return std::make_unique<Mumps<float, SMUMPS_STRUC_C>>(layout, is_symmetric);
  return std::make_unique<Mumps<double, DMUMPS_STRUC_C>>(layout, is_symmetric);
}

/// MUMPS is told of the blocks, so that it weighs them by their sizes, and of one entry for each
/// pair of neighbours.
std::vector<int> minimum_fill_order(const BlockGraph &graph) {
  std::vector<int> firsts, rows, columns, order(graph.n_inner);
  for (int block = 0; block <= graph.n_inner; ++block)
    firsts.push_back(static_cast<int>(graph.members.starts[block]) + 1);
  for (int block = 0; block < graph.n_inner; ++block)
    for (const int other : graph.neighbours[block])
      if (other < block) {
        rows.push_back(firsts[block]);
        columns.push_back(firsts[other]);
      }
  std::iota(order.begin(), order.end(), 0);
  if (rows.empty())
    return order;

  MumpsInstance<DMUMPS_STRUC_C> mumps(MPI_COMM_SELF, false);
  mumps.control(15) = 1;
  mumps.data.n = firsts.back() - 1;
  mumps.data.nblk = graph.n_inner;
  mumps.data.blkptr = firsts.data();
  mumps.data.nnz = static_cast<MUMPS_INT8>(rows.size());
  mumps.data.irn = rows.data();
  mumps.data.jcn = columns.data();
  mumps.require(mumps.run(MumpsInstance<DMUMPS_STRUC_C>::analyse));
  const int *places = mumps.data.sym_perm;
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return places[firsts[a] - 1] < places[firsts[b] - 1]; });
  return order;
}

} // namespace convecta::factorization
