#include "trilinos.h"

#include <convecta/advanced/ranks.h>

#if __has_include(<Amesos_Mumps.h>)
#include <Amesos_Mumps.h>
#else
#include <Amesos_Klu.h>
#endif
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <numeric>

namespace convecta {
namespace {

#ifdef HAVE_ML_ZOLTAN
constexpr bool has_zoltan = true;
#else
constexpr bool has_zoltan = false;
#endif

constexpr unsigned most_ranks_for_all_levels = 4;
constexpr int fewest_rows_on_a_rank = 300;

Epetra_Vector view_of(const Epetra_BlockMap &map, const Numbers &values) {
  static double nothing = 0;
  return {View, map, values.empty() ? &nothing : const_cast<double *>(values.data())};
}

} // namespace

DistributedMatrix::DistributedMatrix(const SparseRows &rows) {
  const Epetra_Map map(static_cast<int>(rows.n_global), static_cast<int>(rows.size()), 0,
                       Epetra_MpiComm(MPI_COMM_WORLD));
  std::vector<int> lengths(rows.size() + 1);
  for (std::size_t i = 0; i < rows.size(); ++i)
    lengths[i] = static_cast<int>(rows.starts[i + 1] - rows.starts[i]);
  matrix = std::make_shared<Epetra_CrsMatrix>(Copy, map, lengths.data(), true);
  for (std::size_t i = 0; i < rows.size(); ++i)
    matrix->InsertGlobalValues(static_cast<int>(rows.first + i), lengths[i],
                               &rows.values[rows.starts[i]], &rows.columns[rows.starts[i]]);
  matrix->FillComplete();
}

void DistributedMatrix::multiply(const Numbers &x, Numbers &y) const {
  y.resize(x.size());
  Epetra_Vector product = view_of(matrix->RowMap(), y);
  matrix->Multiply(false, view_of(matrix->RowMap(), x), product);
}

AlgebraicMultigrid::AlgebraicMultigrid(const SparseRows &rows, const Options &wanted)
    : finest(rows) {
  Teuchos::ParameterList options;
  ML_Epetra::SetDefaults("SA", options);
  options.set("ML output", 0);
  options.set("aggregation: type", "Uncoupled");
  options.set("aggregation: threshold", wanted.threshold);
  if (!wanted.smooths_aggregates)
    options.set("aggregation: damping factor", 0.0);
  options.set("eigen-analysis: type", "power-method");
  options.set("smoother: type", "symmetric Gauss-Seidel");
  options.set("smoother: sweeps", 1);
  if (!wanted.smooths_finest)
    options.set("smoother: type (level 0)", "do-nothing");
  options.set("coarse: max size", 400);
  options.set("max levels", 20);

  // Small levels move to fewer ranks. Zoltan wants places, and the rows' numbers serve as such.
  places = std::make_shared<Numbers>(rows.size() + 1);
  std::iota(places->begin(), places->end(), rows.first);
  if (has_zoltan && ranks::count() > most_ranks_for_all_levels) {
    options.set("repartition: enable", 1);
    options.set("repartition: partitioner", "Zoltan");
    options.set("repartition: Zoltan dimensions", 1);
    options.set("repartition: start level", 1);
    options.set("repartition: min per proc", fewest_rows_on_a_rank);
    options.set("repartition: max min ratio", 2.0);
    options.set("x-coordinates", places->data());
  }
  levels = std::make_shared<ML_Epetra::MultiLevelPreconditioner>(*finest.matrix, options);
}

void AlgebraicMultigrid::solve(const Numbers &right_side, Numbers &solution) const {
  solution.resize(right_side.size());
  Epetra_Vector result = view_of(finest.matrix->RowMap(), solution);
  levels->ApplyInverse(view_of(finest.matrix->RowMap(), right_side), result);
}

struct ExactFactors::Parts {
  explicit Parts(const SparseRows &rows) : whole(rows) {
    problem.SetOperator(whole.matrix.get());
#if __has_include(<Amesos_Mumps.h>)
    const int extra_room = 14, percent = 100;
    solver.SetICNTL(extra_room, percent);
#endif
  }

  DistributedMatrix whole;
  Epetra_LinearProblem problem;
#if __has_include(<Amesos_Mumps.h>)
  Amesos_Mumps solver{problem};
#else
  Amesos_Klu solver{problem}; // Every Trilinos has it, but it works on one rank.
#endif
};

ExactFactors::ExactFactors(const SparseRows &rows) : parts(std::make_shared<Parts>(rows)) {
  if (parts->solver.SymbolicFactorization() != 0 || parts->solver.NumericFactorization() != 0)
    throw std::invalid_argument("This field's block is singular, or too large to factorize.");
}

void ExactFactors::solve(const Numbers &right_side, Numbers &solution) const {
  const Epetra_Map &map = parts->whole.matrix->RowMap();
  Epetra_Vector given = view_of(map, right_side), result = view_of(map, solution);
  parts->problem.SetRHS(&given);
  parts->problem.SetLHS(&result);
  parts->solver.Solve();
}

} // namespace convecta
