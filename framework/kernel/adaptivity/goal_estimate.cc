#include "adaptivity/goal_estimate.h"

#include "mesh/resampling.h"
#include "solvers/linear/linear_solver.h"

#include <convecta/advanced/ranks.h>

#include <numeric>

namespace convecta::internal {
namespace {

double relative_size(const DiscreteProblem &discrete, const Values &change, const Scales &scales) {
  const std::vector<double> maxima = field_maxima(*discrete.discretization, change);
  double size = 0;
  for (std::size_t f = 0; f < maxima.size(); ++f)
    size = std::max(size, maxima[f] / scales.fields[f]);
  return size;
}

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
  } else if (block.size > 0) {
    const std::vector<double> lower = resampled(dim, p - 1, resampled(dim, p, part, p - 1), p);
    for (unsigned i = 0; i < block.size; ++i)
      part[i] -= lower[i];
  }
  return part;
}

PerCell cell_shares(const DiscreteProblem &rich, const Values &step, const Values &z) {
  const LocalMesh &mesh = rich.discretization->mesh;
  PerCell shares(mesh.cells.size());
  std::size_t index = 0;
  CellAssembler cell = rich.system->cell_assembler();
  rich.system->for_each_cell(cell, rich.x, true, nullptr, [&] {
    std::vector<double> outer(cell.width);
    for (const CellAssembler::OuterEntry &entry : cell.outer_entries)
      outer[entry.position] += entry.value * step[entry.column];
    double sum = 0;
    for (const CellAssembler::Block &rows : cell.blocks) {
      const std::vector<double> weights = top_part(mesh.dim, rows, z);
      for (unsigned i = 0; i < rows.size; ++i)
        sum += weights[i] * outer[rows.offset + i];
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

GoalEstimate estimate_goal(const AdaptivitySettings &settings, const Mesh &mesh,
                           const DiscreteProblem &discrete, std::unique_ptr<PluginSet> plugins,
                           const Memories &memories) {
  const double value =
      evaluate_result(*discrete.system, discrete.x, settings.goal, memories, nullptr);
  Log silent(false);
  DiscreteProblem rich(mesh, std::move(plugins), silent, 1);
  rich.unpack(discrete.pack({&discrete.x}), {&rich.x});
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

  LinearSolver linear(system, rich.x, silent);
  std::optional<Values> step = linear.step(system, rich.x, {ranges}).change;
  if (!step)
    throw RunError("The Jacobian for the error of the goal is singular.");
  Values improved = rich.x;
  for (std::size_t i = 0; i < improved.size(); ++i)
    improved[i] += (*step)[i];
  system.constraints.apply(improved);
  for (std::size_t i = 0; i < improved.size(); ++i)
    (*step)[i] = improved[i] - rich.x[i];
  Values z = linear.adjoint(system, gradient);

  // The second-order terms are as large as the first wherever the goal converges faster than the
  // fields. They are left out if Newton's method does not contract, as at a yield surface.
  const Values residual = system.residual(improved);
  const bool contracts = relative_size(rich, linear.correction(system, residual), linear.scales) <
                         0.25 * relative_size(rich, *step, linear.scales);
  const double estimate =
      contracts ? evaluate_result(system, improved, settings.goal, memories, nullptr) -
                      dot_product(layout, z, residual)
                : rich_value + dot_product(layout, gradient, *step);

  // The adjoint of a flux is smooth only with the boundary values that its test function has.
  for (std::size_t i = 0; i < z.size(); ++i)
    z[i] -= sensitivity.test_function[i];
  return {value, estimate - value, cell_shares(rich, *step, z)};
}

} // namespace convecta::internal
