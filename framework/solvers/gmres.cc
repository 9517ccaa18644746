#include "solvers/gmres.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>

namespace convecta::internal {
namespace {

using KrylovVector = dealii::LinearAlgebra::distributed::Vector<double>;

struct ScaledOperator {
  Values unscaled(const KrylovVector &scaled) const {
    Values values(layout.size());
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      values[i] = scaled.local_element(i) * sizes[i];
    layout.update_ghosts(values);
    return values;
  }

  void scale(const Values &values, KrylovVector &scaled) const {
    for (std::size_t i = 0; i < layout.n_owned; ++i)
      scaled.local_element(i) = values[i] / sizes[i];
  }

  void vmult(KrylovVector &result, const KrylovVector &x) const {
    if (x.linfty_norm() == 0)
      result = 0;
    else
      scale(apply(unscaled(x)), result);
  }

  const Layout &layout;
  const std::function<Values(const Values &)> &apply;
  const Values &sizes;
};

} // namespace

KrylovResult gmres(const Layout &layout, const std::function<Values(const Values &)> &apply,
                   const Values &b, const Values &sizes, double reduction,
                   unsigned most_iterations) {
  const ScaledOperator matrix = {layout, apply, sizes};
  dealii::IndexSet owned(layout.n_global);
  owned.add_range(layout.first, layout.first + layout.n_owned);
  KrylovVector x(owned, MPI_COMM_WORLD), right_side(x);
  matrix.scale(b, right_side);

  dealii::ReductionControl control(most_iterations, 0, reduction, false, false);
  dealii::PrimitiveVectorMemory<KrylovVector> memory;
  dealii::SolverGMRES<KrylovVector> solver(
      control, memory, dealii::SolverGMRES<KrylovVector>::AdditionalData(most_iterations + 2));
  try {
    solver.solve(matrix, x, right_side, dealii::PreconditionIdentity());
  } catch (const dealii::SolverControl::NoConvergence &) {
    return {std::nullopt, control.last_step()};
  }
  return {matrix.unscaled(x), control.last_step()};
}

} // namespace convecta::internal
