#include "solvers/linear_solver.h"

#include "assembly/diagnosis.h"
#include "runtime/ranks.h"
#include "runtime/text.h"
#include "solvers/gmres.h"

namespace convecta::internal {
namespace {

/// Below this, refining a solution costs as much as single precision saves.
constexpr std::size_t fewest_unknowns_for_single_precision = 20000;

SparseMatrix matrix_for(const Discretization &discretization, Log &log) {
  const Log::Stopwatch stopwatch(log, "sparsity");
  return SparseMatrix(discretization);
}

[[noreturn]] void reject_initial_state(const System &system, const Values &x,
                                       const Values &residual) {
  const std::string advice = " Check the expressions, or give other Initial conditions.";
  if (const std::string complaint = find_fault(system, x); !complaint.empty())
    throw InputError(complaint + " That is at the start of the iterations." + advice);
  const std::vector<double> maxima = field_maxima(system.discretization, residual);
  const FieldInfo &field =
      system.model->fields[std::max_element(maxima.begin(), maxima.end()) - maxima.begin()];
  throw InputError(field.origin, "The equation of " + in_quotes(field.name) +
                                     " is not finite at the start of the iterations." + advice);
}

} // namespace

LinearSolver::LinearSolver(System &system, const Values &x, Use use, Log &log)
    : discretization(system.discretization), use(use), log(log),
      jacobian(matrix_for(discretization, log)),
      is_single(use != Use::adjoint &&
                jacobian.layout.n_global >= fewest_unknowns_for_single_precision) {
  if (!linearize(system, x, System::Method::newton))
    reject_initial_state(system, x, linearization.residual);
  const Log::Stopwatch stopwatch(log, "null spaces");
  levels.emplace(system, jacobian, linearization, scales, log);
}

bool LinearSolver::linearize(System &system, const Values &x, System::Method method) {
  const Log::Stopwatch stopwatch(log, "Jacobian");
  system.set_ranges(field_ranges(discretization, x), false);
  linearization = system.linearize(
      x, method, jacobian,
      method == System::Method::newton && use != Use::adjoint ? &predictions : nullptr);
  Values target = x;
  system.constraints.apply(target);
  scales = Scales(discretization, jacobian, target, linearization.residual);
  for (const Values *values : {&linearization.residual, &scales.rows})
    for (const double maximum : field_maxima(discretization, *values))
      if (!std::isfinite(maximum))
        return false;
  if (levels) {
    levels->imbalance(system, linearization, scales);
    levels->project(linearization.residual);
  }
  return true;
}

double LinearSolver::relative_residual() const {
  double largest = 0;
  for (std::size_t i = 0; i < scales.rows.size(); ++i)
    if (linearization.residual[i] != 0)
      largest = std::max(largest, std::abs(linearization.residual[i]) / scales.rows[i]);
  return ranks::max(largest);
}

bool LinearSolver::factorize(const System &system) {
  const Log::Stopwatch stopwatch(log, "factorization");
  if (std::exchange(analysed_pattern, jacobian.n_patterns) != jacobian.n_patterns)
    direct.reset();
  if (!direct)
    direct = DirectSolver::create(jacobian.layout, is_single ? DirectSolver::Precision::single
                                                             : DirectSolver::Precision::full);

  // With a projected right side, the extra entry just holds an anchor at zero.
  std::vector<unsigned> extra_rows = levels->anchors;
  for (unsigned i = 0; i < jacobian.layout.n_owned; ++i)
    if (system.constraints.find(i) != nullptr)
      extra_rows.push_back(i);
  has_factors = direct->factorize(jacobian, scales.rows, discretization.per_unknown(scales.fields),
                                  extra_rows);
  return has_factors;
}

Values LinearSolver::correction(const System &system, Values residual) {
  const Log::Stopwatch stopwatch(log, "back-solve");
  levels->project(residual);
  Values change = direct->solve(residual, false);
  for (double &value : change)
    value = -value;
  system.constraints.apply_to_change(change);
  levels->fix_levels(change);
  return change;
}

Values LinearSolver::adjoint(const System &system, Values gradient) {
  const Log::Stopwatch stopwatch(log, "back-solve");
  for (std::size_t i = 0; i < jacobian.layout.n_shared(); ++i)
    if (const Constraints::Line *line = system.constraints.find(i)) {
      for (const Term &term : line->terms)
        gradient[term.master] += term.weight * gradient[i];
      gradient[i] = 0;
    }
  levels->transposed_fix_levels(gradient);
  Values z = direct->solve(gradient, true);
  levels->transposed_project(z);
  system.constraints.apply_to_change(z);
  return z;
}

Values LinearSolver::preconditioned_product(const System &system, const Values &change) {
  Values product = jacobian.times(change);
  for (double &value : product)
    value = -value;
  return correction(system, std::move(product));
}

/// Iterative refinement. Its first step shows how well the factors stand for the Jacobian.
std::optional<Values> LinearSolver::refined_step(const System &system,
                                                 const std::vector<double> &ranges,
                                                 double accuracy) {
  const std::vector<double> first_maxima = field_maxima(discretization, first_correction);
  const auto size_of = [&](const Values &change) {
    const std::vector<double> maxima = field_maxima(discretization, change);
    double size = 0;
    for (std::size_t f = 0; f < maxima.size(); ++f)
      size = std::max(size,
                      maxima[f] / std::max({first_maxima[f], ranges[f], 1e-4 * scales.fields[f]}));
    return size;
  };
  Values change = first_correction;
  const double first = size_of(change);
  for (double last = first;;) {
    Values residual = jacobian.times(change);
    for (std::size_t i = 0; i < residual.size(); ++i)
      residual[i] += linearization.residual[i];
    const Values improvement = correction(system, std::move(residual));
    ++iterations;
    const double size = size_of(improvement);
    if (!std::isfinite(size) || size > 0.05 * last)
      return last == first ? std::nullopt : std::optional(change);
    for (std::size_t i = 0; i < change.size(); ++i)
      change[i] += improvement[i];
    if (size * size <= accuracy * first * last)
      return change;
    last = size;
  }
}

std::optional<Values> LinearSolver::step(const System &system, const std::vector<double> &ranges,
                                         bool exactly) {
  const double accuracy = 1e-3;
  last_step_factorized = false;
  if (has_factors && use == Use::reused_factors) {
    first_correction = correction(system, linearization.residual);
    const KrylovResult result = gmres(
        jacobian.layout,
        [&](const Values &change) { return preconditioned_product(system, change); },
        first_correction, discretization.per_unknown(ranges), accuracy,
        static_cast<unsigned>(std::min(direct->solves_per_factorization() / 2, 60.0)));
    iterations += result.iterations;
    if (result.solution)
      return result.solution;
  }

  last_step_factorized = true;
  std::optional<Values> change;
  if (factorize(system)) {
    ++iterations;
    first_correction = correction(system, linearization.residual);
    change =
        is_single ? refined_step(system, ranges, exactly ? 1e-16 : accuracy) : first_correction;
  }
  if (change || !is_single)
    return change;
  log.line("       Single precision does not suffice for these factors.");
  is_single = has_factors = false;
  direct.reset();

  return step(system, ranges, exactly);
}

} // namespace convecta::internal
