#include "solvers/linear/iterative_backend.h"

#include "plugins/registry.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// The limits of the reduction that a step asks for.
constexpr double loosest_reduction = 1e-2, tightest_reduction = 1e-4;

/// The size of an equation may change by this factor before the preconditioner is built anew.
constexpr double tolerated_drift = 1.3;

/// A split step keeps this share of its limit of stability, since that many iterations find only
/// most of the largest eigenvalue.
constexpr double stability_margin = 0.8;
constexpr unsigned power_iterations = 12;

/// The scale of a constraint's row is about that many times the flux through its node.
constexpr double row_over_flux = 4;

/// The rows of one layer of nodes add up to the flux that crosses the domain.
double net_violation(const LinearProblem &problem, const FieldSet &multipliers,
                     const Values &excess) {
  const Discretization &discretization = problem.system.discretization;
  double greatest = 0;
  for (unsigned f = 0; f < multipliers.size(); ++f) {
    const Space &space = discretization.spaces[f];
    if (multipliers[f] == 0 || !space.is_continuous())
      continue;
    const auto own_sum = [&](const Values &values) {
      return std::accumulate(values.data() + space.first_owned,
                             values.data() + space.first_owned + space.n_owned, 0.0);
    };
    const std::vector<double> sums = ranks::sum(
        {own_sum(excess), own_sum(problem.scales.rows), static_cast<double>(space.n_owned)});
    const double n_layers = std::pow(sums[2], 1.0 / discretization.mesh.dim);
    if (sums[1] > 0)
      greatest = std::max(greatest, row_over_flux * n_layers * std::abs(sums[0]) / sums[1]);
  }
  return greatest;
}

} // namespace

/// The unknowns of the cells in which a uniform change of the component changes some equation. Only
/// a multiplier is fixed by the equations of other fields.
std::vector<char> IterativeBackend::anchoring(const System::Linearization &linearization,
                                              const Scales & /*scales*/, unsigned field,
                                              unsigned component) const {
  const Space &space = discretization.spaces[field];
  FieldSet own(jacobian.active.size());
  own[field] = 1;
  const FieldSet &rows = space.options.is_multiplier || space.is_global ? jacobian.active : own;
  Values uniform(discretization.layout().size()), sums, sizes = linearization.row_sums[field];
  for (std::size_t i = 0; i < uniform.size(); ++i)
    uniform[i] = discretization.component_of[i] == component ? 1 : 0;
  jacobian.multiply(uniform, sums, rows, own);
  discretization.layout().combine(sizes);
  for (std::size_t i = 0; i < sums.size(); ++i)
    if (rows[discretization.field_of[i]] == 0)
      sums[i] = sizes[i] = 0;
  const std::vector<char> changes = significant_sums(space, sums, sizes);

  std::vector<char> anchors(sums.size());
  for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell) {
    bool is_anchored = false;
    discretization.for_each_unknown(cell, [&](unsigned i) { is_anchored |= changes[i] != 0; });
    if (is_anchored)
      discretization.for_each_master(space, cell, [&](unsigned i) { anchors[i + component] = 1; });
  }
  return anchors;
}

bool IterativeBackend::prepare(const LinearProblem &problem, Purpose purpose) {
  const Scales &scales = problem.scales;
  const Log::Stopwatch stopwatch(log, "preconditioner");
  const auto is_near = [](double a, double b) {
    return a <= tolerated_drift * b && b <= tolerated_drift * a;
  };
  if (!choice)
    choice.emplace(problem.system, jacobian.active, settings);
  if (preconditioner && preconditioner->purpose == purpose && !choice->is_worn() &&
      choice->is_coupled() == was_built_coupled &&
      !ranks::any(
          !std::equal(scales.rows.begin(), scales.rows.end(), prepared_rows.begin(), is_near)))
    return false;
  preconditioner.reset();
  for (const FreeBody &body : problem.null_space.rigid_modes.bodies)
    jacobian.free_fields.insert(body.field);
  if (choice->is_coupled() && purpose == Purpose::iterating)
    BlockPreconditioner::update(
        groups, jacobian, {scales.rows, scales.fields, problem.null_space.anchors},
        *create_with_defaults<CoupledPreconditioner>(settings.coupled_preconditioner));
  else
    groups.clear();
  preconditioner.emplace(jacobian, purpose, groups,
                         settings.krylov == SolverSettings::Krylov::gmres);
  prepared_rows = scales.rows;
  choice->note_build();
  was_built_coupled = choice->is_coupled();
  return true;
}

Values IterativeBackend::correction(const LinearProblem &problem, Values residual) {
  const Log::Stopwatch stopwatch(log, "Krylov method");
  problem.null_space.project(residual);
  Values change(residual.size());
  preconditioner->apply(residual, change, jacobian.active);
  for (double &value : change)
    value = -value;
  discretization.layout().update_ghosts(change);
  problem.system.constraints.apply_to_change(change);
  problem.null_space.fix_constants(change);
  return change;
}

Values IterativeBackend::solve(const LinearProblem &problem, const Values &residual,
                               const FieldSet &fields, double reduction, Step &step) {
  const Log::Stopwatch stopwatch(log, "Krylov method");
  using Method = SolverSettings::Krylov;
  const std::size_t n = discretization.layout().n_owned;

  // The Krylov method sees  J  with its rows divided by the one, and its columns times the other.
  Values row_sizes(n), column_sizes(n);
  for (std::size_t i = 0; i < n; ++i)
    if (const unsigned f = discretization.field_of[i];
        fields[f] != 0 && problem.scales.rows[i] > 0) {
      const double row = problem.scales.rows[i], column = problem.scales.fields[f];
      row_sizes[i] = settings.krylov == Method::cg ? std::sqrt(row / column) : row;
      column_sizes[i] = settings.krylov == Method::cg ? 1 / row_sizes[i] : column;
    }
  const auto times = [&](const Values &from, const Values &sizes, Values &to) {
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i)
      to[i] = from[i] * sizes[i];
  };
  const auto over = [&](const Values &from, const Values &sizes, Values &to) {
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i)
      to[i] = (sizes[i] > 0 ? from[i] : 0) / (sizes[i] > 0 ? sizes[i] : 1);
  };
  Values x(residual.size()), y(x.size());
  KrylovProblem scaled = {[&](const Values &from, Values &to) {
                            times(from, column_sizes, x);
                            if (!problem.null_space.rigid_modes.bodies.empty()) {
                              problem.system.constraints.apply_to_change(x);
                              problem.null_space.rigid_modes.fix(x);
                            }
                            jacobian.multiply(x, y, fields, fields);
                            if (!jacobian.is_transposed)
                              problem.system.nonlocal_terms.add_product(x, y, fields);
                            problem.null_space.project(y);
                            over(y, row_sizes, to);
                          },
                          [&](const Values &from, Values &to) {
                            times(from, row_sizes, y);
                            preconditioner->apply(y, x, fields);
                            over(x, column_sizes, to);
                          },
                          Values(n), reduction, settings.most_krylov_iterations};
  over(residual, row_sizes, scaled.right_side);
  scaled.is_ill_conditioned = choice->is_coupled();
  scaled.watch = [&](unsigned count, double reached) {
    log.progress.detail(
        formatted("iteration %u, residual at %.1e on its way to %.0e", count, reached, reduction));
  };
  scaled.gives_up = [&](unsigned count, double reached) {
    return may_give_up && choice->gives_up(count, reached, reduction);
  };
  const KrylovResult result = settings.krylov == Method::gmres ? gmres.solve(scaled)
                              : settings.krylov == Method::cg  ? conjugate_gradients(scaled)
                                                               : bicgstab(scaled);
  has_given_up = result.has_given_up;
  choice->note_solve(result.iterations, result.reduction);
  step.iterations += result.iterations;
  step.method = formatted("%s %u", settings.krylov_name.c_str(), step.iterations);
  if (!(result.reduction <= reduction))
    step.complaint = formatted("%s reduced the residual only to %.1g in %u iterations.",
                               settings.krylov_name.c_str(), result.reduction, result.iterations);
  step.is_useful &= result.reduction <= 0.1;

  for (std::size_t i = 0; i < n; ++i)
    x[i] = -result.solution[i] * column_sizes[i];
  discretization.layout().update_ghosts(x);
  problem.system.constraints.apply_to_change(x);
  problem.null_space.fix_constants(x);
  return x;
}

Values IterativeBackend::solve_by_best(const LinearProblem &problem, const Values &residual,
                                       double reduction, Step &step) {
  for (;;) {
    may_give_up = true;
    Values change = solve(problem, residual, jacobian.active, reduction, step);
    may_give_up = false;
    const bool was_coupled = choice->is_coupled();
    if (step.complaint.empty() || !choice->change(has_given_up))
      return change;
    if (choice->is_coupled() != was_coupled)
      log.line(was_coupled ? "       " + step.complaint + " The sweep over the fields gets a try."
                           : "       The sweep over the fields is slow. The run goes on with the " +
                                 settings.coupled_preconditioner + ".");
    discard();
    prepare(problem, Purpose::iterating);
    step.complaint.clear();
    step.is_useful = true;
    if (!step.first_correction.empty())
      step.first_correction = correction(problem, residual);
  }
}

Values IterativeBackend::exact_correction(const LinearProblem &problem, Values residual) {
  constexpr double reduction = 1e-6;
  problem.null_space.project(residual);
  Step step;
  Values change = solve_by_best(problem, residual, reduction, step);
  if (!step.is_useful)
    throw RunError(step.complaint);
  return change;
}

/// A step leaves a nonlinear error near the square of its size. There is no use in a linear error
/// far below that, or below the tolerance.
Step IterativeBackend::step(const LinearProblem &problem, const StepTolerances &tolerances) {
  prepare(problem, Purpose::iterating);
  Step step = {std::nullopt, correction(problem, problem.linearization.residual)};
  const std::vector<double> maxima = field_maxima(discretization, step.first_correction);
  double size = 0;
  for (std::size_t f = 0; f < maxima.size(); ++f)
    size = std::max(size, maxima[f] / tolerances.ranges[f]);
  const double reduction = tolerances.is_exact || tolerances.is_retry
                               ? tightest_reduction
                               : std::clamp(std::max(size, 0.1 * tolerances.tolerance / size),
                                            tightest_reduction, loosest_reduction);
  Values change = solve_by_best(problem, problem.linearization.residual, reduction, step);
  if (step.is_useful)
    step.change = std::move(change);
  step.may_improve = reduction > tightest_reduction;
  return step;
}

std::optional<Values> IterativeBackend::adjoint(const LinearProblem &problem, Values gradient) {
  problem.system.constraints.hand_to_masters(gradient);
  problem.null_space.transposed_fix_constants(gradient);
  for (double &value : gradient)
    value = -value;
  discard();
  jacobian.transpose();
  prepare(problem, Purpose::iterating);
  Step step;
  Values z = solve_by_best(problem, gradient, tightest_reduction, step);
  discard();
  problem.null_space.transposed_project(z);
  return step.complaint.empty() ? std::optional(z) : std::nullopt;
}

std::array<FieldSet, 2> IterativeBackend::split_fields() const {
  FieldSet multipliers = jacobian.active, others = jacobian.active;
  for (std::size_t f = 0; f < others.size(); ++f)
    (discretization.spaces[f].options.is_multiplier ? others : multipliers)[f] = 0;
  return {multipliers, others};
}

/// The largest eigenvalue of the multipliers' preconditioner times their Schur complement.
double IterativeBackend::overshoot(const LinearProblem &problem) {
  const auto [multipliers, others] = split_fields();
  const Layout &layout = discretization.layout();
  Values x(layout.size()), force, excess;
  for (std::size_t i = 0; i < layout.n_owned; ++i)
    x[i] = multipliers[discretization.field_of[i]] *
           std::sin(1.0 * layout.global(i) * layout.global(i));
  double size = 1;
  for (unsigned iteration = 0; iteration < power_iterations && size > 0; ++iteration) {
    Step unused;
    jacobian.multiply(x, force, others, multipliers);
    Values response = solve(problem, force, others, loosest_reduction, unused);
    jacobian.multiply(response, excess, multipliers, others);
    for (double &value : excess)
      value /= size;
    problem.null_space.project(excess);
    preconditioner->apply(excess, x, multipliers);
    problem.null_space.fix_constants(x);
    size = std::sqrt(
        ranks::sum(std::inner_product(x.data(), x.data() + layout.n_owned, x.data(), 0.0)));
  }
  return size;
}

/// The first error to grow is one that changes its sign with each step. Its rate is k times that of
/// an error with no past, and the multipliers that are predicted from it are 2 k - 1 times its own.
/// So the correction must not overshoot by more than 2 / (2 k - 1), in the equations with that
/// rate.
void IterativeBackend::prepare_splitting(const LinearProblem &problem, System &system,
                                         const Values &x) {
  if (system.rate_factor() == 0) {
    if (prepare(problem, Purpose::iterating))
      split_length = std::min(1.0, 1 / overshoot(problem));
    return;
  }
  if (std::abs(system.rate_factor() - split_rate) > 0.1 * split_rate)
    discard();
  if (!prepare(problem, Purpose::splitting))
    return;
  split_rate = system.rate_factor();
  RateFormula formula = system.rate_formula(), alternating = formula;
  for (std::size_t k = 0; k < formula.past.size(); ++k)
    alternating.factor += (k % 2 == 0 ? -1 : 1) * formula.past[k].weight;
  for (std::size_t i = 0; i < x.size(); ++i)
    alternating.offset[i] -= (alternating.factor - split_rate) * x[i];
  const double limit = 2 / (2 * alternating.factor / split_rate - 1);

  system.set_rate(std::move(alternating));
  linearize(system, x, System::Method::newton, nullptr);
  split_length = std::min(1.0, stability_margin * limit / overshoot(problem));
  log.record(formatted("       The correction is scaled by %.3g.", split_length));
  system.set_rate(std::move(formula));
  linearize(system, x, System::Method::newton, nullptr);
}

Step IterativeBackend::split_step(const LinearProblem &problem) {
  const auto [multipliers, others] = split_fields();
  Step step;
  Values change = solve(problem, problem.linearization.residual, others, 1e-3, step), excess;
  jacobian.multiply(change, excess, multipliers, others);
  for (std::size_t i = 0; i < excess.size(); ++i)
    excess[i] += problem.linearization.residual[i];
  step.net_violation = net_violation(problem, multipliers, excess);
  for (double &value : excess)
    value *= -split_length;
  problem.null_space.project(excess);
  preconditioner->apply(excess, change, multipliers);
  discretization.layout().update_ghosts(change);
  problem.system.constraints.apply_to_change(change);
  problem.null_space.fix_constants(change);
  if (step.complaint.empty())
    step.change = std::move(change);
  return step;
}

} // namespace convecta::internal
