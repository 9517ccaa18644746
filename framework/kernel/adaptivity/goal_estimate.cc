#include "adaptivity/goal_estimate.h"

#include "adaptivity/fronts.h"
#include "mesh/resampling.h"
#include "solvers/nonlinear/nonlinear_solver.h"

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

std::vector<double> coefficients_on(const CellAssembler::Block &block, const Values &z) {
  std::vector<double> coefficients(block.size);
  for (unsigned i = 0; i < block.size; ++i)
    coefficients[i] = z[block.unknown(i)];
  return coefficients;
}

/// The coefficients of  z - I z  on one block.
std::vector<double> top_part(unsigned dim, const CellAssembler::Block &block, const Values &z) {
  std::vector<double> part = coefficients_on(block, z);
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

using Weights = std::function<std::vector<double>(const CellAssembler::Block &)>;

PerCell weighted_residuals(const System &system, const Values &x, const Weights &weights_of,
                           unsigned extra_points = 0) {
  PerCell sums(system.discretization.mesh.cells.size());
  std::size_t index = 0;
  CellAssembler cell = system.cell_assembler();
  cell.extra_points = extra_points;
  system.for_each_cell(cell, x, false, nullptr, [&] {
    for (const CellAssembler::Block &rows : cell.blocks) {
      const std::vector<double> weights = weights_of(rows);
      sums[index] = std::inner_product(weights.begin(), weights.end(),
                                       cell.residual.data() + rows.offset, sums[index]);
    }
    ++index;
  });
  return sums;
}

/// J d  is the change of the residual from one state to the other.
PerCell cell_shares(const System &system, const Values &start, const Values &end, const Values &z) {
  const Weights top = [&](const CellAssembler::Block &block) {
    return top_part(system.discretization.mesh.dim, block, z);
  };
  return std::abs(weighted_residuals(system, end, top) - weighted_residuals(system, start, top));
}

/// A jump in a coefficient that lies outside a cell's Gauss points is in no residual. Many more
/// points show what that does to the goal.
PerCell quadrature_errors(const System &system, const Values &x, const Values &z) {
  const Weights whole = [&](const CellAssembler::Block &block) {
    return coefficients_on(block, z);
  };
  const unsigned extra_points = system.discretization.mesh.dim == 2 ? 8 : 3;
  return weighted_residuals(system, x, whole) - weighted_residuals(system, x, whole, extra_points);
}

/// A step that leaves less than this share of itself to be corrected is in the range of Newton's
/// method.
constexpr double contraction = 0.25;

/// Along this share of any other step, the equations are still linear.
constexpr double linear_share = 1e-4;

/// The solution in the richer space is found to this tolerance, from a regularization that much
/// wider.
constexpr double rich_tolerance = 1e-8, first_regularization = 1e2;

/// The goal and its adjoint, in the richer space.
class RichProblem {
public:
  RichProblem(const AdaptivitySettings &settings, const SolverSettings &solver,
              DiscreteProblem &rich, const Memories &memories)
      : settings(settings), solver(solver), rich(rich), system(*rich.system),
        layout(rich.discretization->layout()), memories(memories) {
    system.set_ranges(field_ranges(*rich.discretization, rich.x), true);
  }

  GoalEstimate estimate(double value) {
    const std::vector<unsigned> regularized = regularized_fields();
    const Values start = rich.x;
    if (!regularized.empty())
      solve();
    GoalEstimate result = {value, extrapolate() - value, {}};
    if (!regularized.empty())
      result.regularization_error = regularization_error();

    // The adjoint of a flux is smooth only with the boundary values that its test function has.
    for (std::size_t i = 0; i < z.size(); ++i)
      z[i] -= sensitivity.test_function[i];
    result.shares = cell_shares(system, start, improved, z) / trusted_share;
    // Between its Gauss points, the stress of a regularized law means little.
    if (regularized.empty()) {
      const PerCell missed = quadrature_errors(system, improved, z);
      result.error += ranks::sum(std::accumulate(std::begin(missed), std::end(missed), 0.0));
      result.shares += std::abs(missed);
    }
    for (const unsigned field : regularized)
      if (system.plugins->fields[field].kind == FieldKind::vector &&
          rich.discretization->spaces[field].is_continuous()) {
        const FrontErrors fronts = front_errors(system, field, rich.x, z);
        result.front_error += fronts.total;
        result.shares += fronts.shares;
      }
    return result;
  }

private:
  double goal_at(const Values &x) const {
    return evaluate_result(system, x, settings.goal, memories, nullptr);
  }

  Values residual_change() const {
    Values change = system.residual(rich.x);
    system.set_regularization_factor(narrower);
    const Values other = system.residual(rich.x);
    system.set_regularization_factor(1);
    return difference(other, change);
  }

  std::vector<unsigned> regularized_fields() const {
    std::vector<unsigned> fields;
    if (!system.plugins->uses_regularization)
      return fields;
    const std::vector<double> changes = field_maxima(*rich.discretization, residual_change());
    for (unsigned f = 0; f < changes.size(); ++f)
      if (changes[f] > 0)
        fields.push_back(f);
    return fields;
  }

  /// The goal is taken to be linear in the width of the regularization.
  double regularization_error() const {
    const double present = goal_at(rich.x);
    system.set_regularization_factor(narrower);
    const double direct = goal_at(rich.x) - present;
    system.set_regularization_factor(1);
    return (direct - dot_product(layout, z, residual_change())) / (1 - narrower);
  }

  /// If that fails, one step must do.
  void solve() {
    Values x = rich.x;
    LinearSolver linear(system, x, FieldSet(system.plugins->fields.size(), 1), solver, silent);
    const Attempt attempt = {SolverSettings::Method::automatic,
                             std::max(rich_tolerance, solver.tolerance), solver.most_iterations,
                             false, first_regularization};
    is_solved = solve_nonlinear(system, linear, attempt, x, silent).failure.empty();
    system.set_regularization_factor(1);
    if (is_solved)
      rich.x = std::move(x);
  }

  double differentiate_goal() {
    const double value = evaluate_result(system, rich.x, settings.goal, memories, &sensitivity);
    layout.combine(sensitivity.gradient);
    const std::vector<double> sizes = field_maxima(*rich.discretization, sensitivity.gradient);
    if (const double size = *std::max_element(sizes.begin(), sizes.end());
        size == 0 || !std::isfinite(size + value))
      throw InputError(
          settings.goal_origin,
          "This result is not finite, or has no derivative with respect to the fields.");
    return value;
  }

  /// Finds Newton's step and the adjoint, and returns the goal that they lead to.
  double extrapolate() {
    const double value = differentiate_goal();
    LinearSolver linear(system, rich.x, silent, &solver);
    const Step newton = linear.step(system, rich.x, {linear.scales.fields, 0, false, true});
    if (!newton.change)
      throw RunError("The error of the goal was not found. " + newton.complaint);
    improved = rich.x;
    for (std::size_t i = 0; i < improved.size(); ++i)
      improved[i] += (*newton.change)[i];
    system.constraints.apply(improved);
    Values step = difference(improved, rich.x);

    // The second-order terms are as large as the first wherever the goal converges faster than the
    // fields. They are left out if Newton's method does not contract.
    const Values residual = system.residual(improved);
    const bool contracts =
        relative_size(rich, linear.close_correction(system, residual), linear.scales) <
        contraction * relative_size(rich, *newton.change, linear.scales);
    z = linear.adjoint(system, rich.x, sensitivity.gradient);
    if (contracts)
      return goal_at(improved) - dot_product(layout, z, residual);
    trusted_share = is_solved ? 1 : linear_share;
    for (std::size_t i = 0; i < step.size(); ++i)
      improved[i] = rich.x[i] + trusted_share * step[i];
    return value + dot_product(layout, sensitivity.gradient, step);
  }

  const AdaptivitySettings &settings;
  const SolverSettings &solver;
  DiscreteProblem &rich;
  System &system;
  const Layout &layout;
  const Memories &memories;
  Log silent{false};
  Sensitivity sensitivity;
  Values improved, z;
  bool is_solved = false;
  double trusted_share = 1; ///< Of the step that leads to the improved state.
};

} // namespace

GoalEstimate estimate_goal(const AdaptivitySettings &settings, const SolverSettings &solver,
                           const Mesh &mesh, const DiscreteProblem &discrete,
                           std::unique_ptr<PluginSet> plugins, const Memories &memories) {
  const double value =
      evaluate_result(*discrete.system, discrete.x, settings.goal, memories, nullptr);
  Log silent(false);
  DiscreteProblem rich(mesh, std::move(plugins), silent, 1);
  rich.unpack(discrete.pack({&discrete.x}), {&rich.x});
  return RichProblem(settings, solver, rich, memories).estimate(value);
}

} // namespace convecta::internal
