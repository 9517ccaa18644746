#include "solvers/direct_solver.h"

#include "runtime/ranks.h"
#include "runtime/text.h"

#include <dmumps_c.h>
#include <malloc.h>
#include <mpi.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// Scaling by it changes no digit.
double power_of_two_near(double size) { return size > 0 ? std::ldexp(1, std::ilogb(size)) : 1; }

/// Turns a matrix into what MUMPS reads while it lives: scaled, and in global indices from 1.
class MumpsView {
public:
  MumpsView(SparseMatrix &matrix, const Values &row_factors, const Values &column_factors,
            const std::vector<unsigned> &extra_rows)
      : matrix(matrix), row_factors(row_factors), column_factors(column_factors),
        rows(matrix.values.size()) {
    for (const unsigned row : extra_rows) {
      const int *columns = matrix.columns.data();
      const std::size_t k =
          std::find(columns + matrix.starts[row], columns + matrix.starts[row + 1], row) - columns;
      changed.emplace_back(k, matrix.values[k]);
      matrix.values[k] += 1 / (row_factors[row] * column_factors[row]);
    }
    for (std::size_t row = 0; row < matrix.layout.size(); ++row)
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        matrix.values[k] *= row_factors[row] * column_factors[matrix.columns[k]];
        rows[k] = static_cast<int>(matrix.layout.global(row)) + 1;
        matrix.columns[k] = static_cast<int>(matrix.layout.global(matrix.columns[k])) + 1;
      }
  }
  MumpsView(const MumpsView &) = delete;
  MumpsView &operator=(const MumpsView &) = delete;

  ~MumpsView() {
    for (std::size_t row = 0; row < matrix.layout.size(); ++row)
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        matrix.columns[k] = static_cast<int>(matrix.layout.local(matrix.columns[k] - 1));
        matrix.values[k] /= row_factors[row] * column_factors[matrix.columns[k]];
      }
    for (const auto &[k, value] : changed)
      matrix.values[k] = value;
  }

  void hand_to(DMUMPS_STRUC_C &data) {
    data.nnz_loc = static_cast<MUMPS_INT8>(rows.size());
    data.irn_loc = rows.data();
    data.jcn_loc = matrix.columns.data();
    data.a_loc = matrix.values.data();
  }

private:
  SparseMatrix &matrix;
  const Values &row_factors, &column_factors;
  std::vector<int> rows;
  std::vector<std::pair<std::size_t, double>> changed;
};

} // namespace

/// Controls and statuses have the numbers of the MUMPS manual.
struct DirectSolver::Mumps {
  enum Job { start = -1, finish = -2, analyse = 1, factorize = 2, solve = 3 };

  int &control(int number) { return data.icntl[number - 1]; }

  int run(Job job) {
    data.job = job;
    dmumps_c(&data);
    return data.infog[0];
  }

  void require(int status) const {
    if (status == -5 || status == -7 || status == -13)
      throw RunError("The direct solver ran out of memory. Use a coarser mesh or more machines.");
    if (status < 0)
      throw RunError(
          formatted("MUMPS failed with INFOG(1) = %d, INFOG(2) = %d.", status, data.infog[1]));
  }

  DMUMPS_STRUC_C data = {};
  bool is_analysed = false;
};

DirectSolver::DirectSolver(const Layout &layout)
    : layout(layout), mumps(std::make_unique<Mumps>()) {
  mumps->data.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
  mumps->data.par = 1;
  mumps->require(mumps->run(Mumps::start));
  mumps->data.n = static_cast<int>(layout.n_global);
  for (const int output : {1, 2, 3, 4})
    mumps->control(output) = 0;
  const int minimum_fill = 2, distributed = 3;
  mumps->control(7) = minimum_fill;
  mumps->control(18) = distributed;
}

DirectSolver::~DirectSolver() {
  // This is collective, and an exception may be on its way through this rank alone.
  if (std::uncaught_exceptions() == 0)
    mumps->run(Mumps::finish);
}

bool DirectSolver::factorize(SparseMatrix &matrix, const Values &row_sizes,
                             const Values &column_sizes, const std::vector<unsigned> &extra_rows) {
  row_factors.resize(layout.size());
  column_factors.resize(layout.size());
  for (std::size_t i = 0; i < layout.size(); ++i) {
    column_factors[i] = power_of_two_near(column_sizes[i]);
    row_factors[i] = 1 / power_of_two_near(row_sizes[i]);
  }
  MumpsView view(matrix, row_factors, column_factors, extra_rows);
  view.hand_to(mumps->data);
  if (!mumps->is_analysed) {
    mumps->require(mumps->run(Mumps::analyse));
    // The analysis frees a copy of the pattern in small pieces, which would stay with the process.
    malloc_trim(0);
  }
  mumps->is_analysed = true;

  int &extra_workspace = mumps->control(14);
  int status = mumps->run(Mumps::factorize);
  while ((status == -8 || status == -9 || status == -17 || status == -20) &&
         extra_workspace < 1e5) {
    extra_workspace *= 2;
    status = mumps->run(Mumps::factorize);
  }
  if (status == -10)
    return false;
  mumps->require(status);
  return true;
}

Values DirectSolver::solve(const Values &right_side) {
  Values part(layout.n_owned);
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    part[i] = row_factors[i] * right_side[i];
  Values whole = ranks::gather(part);
  mumps->data.rhs = whole.data();
  mumps->require(mumps->run(Mumps::solve));
  ranks::scatter(whole, part);
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    part[i] *= column_factors[i];
  part.resize(layout.size());
  layout.update_ghosts(part);
  return part;
}

double DirectSolver::solves_per_factorization() const {
  // In the time that a solve spends on one entry of the factors, which it streams from memory, the
  // factorization does some 40 operations. Moving its entries costs it some 8 solves besides.
  const double operations = mumps->data.rinfog[2], count = mumps->data.infog[28];
  return 8 + operations / (40 * (count < 0 ? -1e6 * count : count));
}

} // namespace convecta::internal
