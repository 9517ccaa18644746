#include "solvers/linear_solver.h"

#include "runtime/ranks.h"
#include "runtime/text.h"
#include "solvers/gmres.h"

namespace convecta::internal {
namespace {

SparseMatrix matrix_for(const Discretization &discretization, Log &log) {
  const Log::Stopwatch stopwatch(log, "sparsity");
  return SparseMatrix(discretization);
}

[[noreturn]] void reject_initial_state(const System &system, const Values &residual) {
  const std::string advice = " Check the expressions, or give other Initial conditions.";
  if (const std::string complaint = system.sites.take_complaint(); !complaint.empty())
    throw InputError(complaint + " That is at the start of the iterations." + advice);
  const std::vector<double> maxima = field_maxima(system.discretization, residual);
  const FieldInfo &field =
      system.model->fields[std::max_element(maxima.begin(), maxima.end()) - maxima.begin()];
  throw InputError(field.origin, "The equation of " + in_quotes(field.name) +
                                     " is not finite at the start of the iterations." + advice);
}

} // namespace

LinearSolver::LinearSolver(const System &system, bool reuse_factors, Log &log)
    : discretization(system.discretization), reuse_factors(reuse_factors), log(log),
      jacobian(matrix_for(discretization, log)), direct(jacobian.layout) {
  if (!linearize(system, system.initial_state(), System::Method::newton))
    reject_initial_state(system, linearization.residual);
  const Log::Stopwatch stopwatch(log, "null spaces");
  levels.emplace(system, jacobian, linearization, scales, log);
}

bool LinearSolver::linearize(const System &system, const Values &x, System::Method method) {
  const Log::Stopwatch stopwatch(log, "Jacobian");
  linearization = system.linearize(x, method, jacobian);
  Values target = x;
  system.constraints.apply(target);
  scales = Scales(discretization, jacobian, target, linearization.residual);
  for (const Values *values : {&linearization.residual, &scales.rows})
    for (const double maximum : field_maxima(discretization, *values))
      if (!std::isfinite(maximum))
        return false;
  if (levels)
    levels->project(linearization.residual);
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
  // With a projected right side, the extra entry just holds an anchor at zero.
  std::vector<unsigned> extra_rows = levels->anchors;
  for (unsigned i = 0; i < jacobian.layout.n_owned; ++i)
    if (system.constraints.find(i) != nullptr)
      extra_rows.push_back(i);
  Values column_sizes;
  for (const unsigned field : discretization.field_of)
    column_sizes.push_back(scales.fields[field]);
  has_factors = direct.factorize(jacobian, scales.rows, column_sizes, extra_rows);
  return has_factors;
}

Values LinearSolver::correction(const System &system, Values residual) {
  const Log::Stopwatch stopwatch(log, "back-solve");
  levels->project(residual);
  Values change = direct.solve(residual);
  for (double &value : change)
    value = -value;
  system.constraints.apply_to_change(change);
  levels->remove_means(change);
  return change;
}

std::optional<Values> LinearSolver::step(const System &system, const Values &sizes,
                                         double accuracy) {
  last_step_factorized = false;
  if (has_factors && reuse_factors) {
    first_correction = correction(system, linearization.residual);
    const auto preconditioned = [&](const Values &change) {
      Values product = jacobian.times(change);
      for (double &value : product)
        value = -value;
      return correction(system, std::move(product));
    };
    const KrylovResult result =
        gmres(jacobian.layout, preconditioned, first_correction, sizes, accuracy,
              static_cast<unsigned>(std::min(direct.solves_per_factorization() / 2, 60.0)));
    iterations += result.iterations;
    if (result.solution)
      return result.solution;
  }
  last_step_factorized = true;
  if (!factorize(system))
    return std::nullopt;
  ++iterations;
  first_correction = correction(system, linearization.residual);
  return first_correction;
}

} // namespace convecta::internal
