#include "adaptivity/goal_estimate.h"

#include "mesh/resampling.h"
#include "runtime/ranks.h"
#include "solvers/linear_solver.h"

namespace convecta::internal {
namespace {

/// The coefficients of  z - I z  on one block.
std::vector<double> top_part(unsigned dim, const CellAssembler::Block &block, const Values &z) {
  std::vector<double> part(block.size);
  for (unsigned i = 0; i < block.size; ++i)
    part[i] = z[block.unknown(i)];
  const unsigned p = block.basis.degree;
  if (block.basis.is_modal) {
    const std::vector<unsigned> degrees = mode_degrees(dim, p);
    for (unsigned i = block.size; i-- > 0;)
      part[i] = degrees[i] == p ? part[i] - part[0] : 0;
  } else {
    const std::vector<double> lower = resampled(dim, p - 1, resampled(dim, p, part, p - 1), p);
    for (unsigned i = 0; i < block.size; ++i)
      part[i] -= lower[i];
  }
  return part;
}

PerCell cell_shares(const Level &rich, const Values &step, const Values &z) {
  const LocalMesh &mesh = rich.discretization->mesh;
  PerCell shares(mesh.cells.size());
  std::size_t index = 0;
  CellAssembler cell = rich.system->cell_assembler();
  rich.system->for_each_cell(cell, rich.x, true, nullptr, [&] {
    double sum = 0;
    for (const CellAssembler::Block &rows : cell.blocks) {
      const std::vector<double> weights = top_part(mesh.dim, rows, z);
      for (unsigned i = 0; i < rows.size; ++i)
        for (const CellAssembler::Block &columns : cell.blocks)
          for (unsigned j = 0; j < columns.size; ++j)
            sum += weights[i] * cell.jacobian[(rows.offset + i) * cell.width + columns.offset + j] *
                   step[columns.unknown(j)];
    }
    shares[index++] = std::abs(sum);
  });
  return shares;
}

} // namespace

GoalEstimate estimate_goal(const AdaptivitySettings &settings, const Mesh &mesh, const Level &level,
                           std::unique_ptr<Model> model, const Memories &memories) {
  const double value = evaluate_result(*level.system, level.x, settings.goal, memories, nullptr);
  Log silent(false);
  Level rich(mesh, std::move(model), silent, 1);
  rich.unpack(level.pack({&level.x}), {&rich.x});
  System &system = *rich.system;
  const Layout &layout = rich.discretization->layout();
  const std::vector<double> ranges = field_ranges(*rich.discretization, rich.x);
  system.set_ranges(ranges, true);

  Sensitivity sensitivity;
  const double rich_value = evaluate_result(system, rich.x, settings.goal, memories, &sensitivity);
  Values &gradient = sensitivity.gradient;
  layout.combine(gradient);
  const std::vector<double> sizes = field_maxima(*rich.discretization, gradient);
  if (const double size = *std::max_element(sizes.begin(), sizes.end());
      size == 0 || !std::isfinite(size + value))
    throw InputError(settings.goal_origin,
                     "This result is not finite, or has no derivative with respect to the fields.");

  LinearSolver linear(system, rich.x, LinearSolver::Use::adjoint, silent);
  std::optional<Values> step = linear.step(system, ranges, true);
  if (!step)
    throw RunError("The Jacobian for the error of the goal is singular.");
  Values improved = rich.x;
  for (std::size_t i = 0; i < improved.size(); ++i)
    improved[i] += (*step)[i];
  system.constraints.apply(improved);

  Values z = linear.adjoint(system, gradient);
  double change = 0;
  for (std::size_t i = 0; i < z.size(); ++i) {
    (*step)[i] = improved[i] - rich.x[i];
    change += i < layout.n_owned ? gradient[i] * (*step)[i] : 0;
    // That of a flux is smooth only with the boundary values that its test function has.
    z[i] -= sensitivity.test_function[i];
  }
  return {value, rich_value - value + ranks::sum(change), cell_shares(rich, *step, z)};
}

} // namespace convecta::internal
