#include "solvers/linear/direct_backend.h"

#include "plugins/registry.h"
#include "solvers/linear/condensation.h"
#include "solvers/linear/krylov.h"
#include "solvers/linear/singularity.h"
#include "solvers/preconditioning/stages.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <random>

namespace convecta::internal {
namespace {

/// Below this, refining a solution costs as much as single precision saves.
constexpr std::size_t fewest_unknowns_for_single_precision = 20000;

constexpr double step_accuracy = 1e-3;

/// Where old factors fail again and again, as with a yield stress, they get only every few tries.
constexpr unsigned most_skipped_reuses = 3;

/// For what the factors leave out: the nonlocal operators, and the multipliers of rigid motions.
constexpr unsigned most_completing_iterations = 200;

bool factors_are_whole(const LinearProblem &problem) {
  return problem.system.nonlocal_terms.is_empty() && problem.null_space.rigid_modes.bodies.empty();
}

SparseMatrix matrix_for(const Discretization &discretization, const FieldSet &active, Log &log) {
  const Log::Stopwatch stopwatch(log, "sparsity");
  return {discretization, active};
}

/// Compares  a . J b  with  b . J a  for two random vectors of the fields' sizes.
bool has_symmetry(const SparseMatrix &matrix, const Scales &scales, const Values &sizes) {
  std::mt19937 generator(ranks::mine());
  std::array<Values, 2> probes = {sizes, sizes};
  for (Values &probe : probes) {
    for (std::size_t i = 0; i < probe.size(); ++i)
      probe[i] = scales.rows[i] > 0
                     ? std::sqrt(sizes[i] / scales.rows[i]) * std::normal_distribution()(generator)
                     : 0;
    matrix.layout.update_ghosts(probe);
  }
  const Values first = matrix.times(probes[0]), second = matrix.times(probes[1]);
  double difference = 0, square = 0;
  for (std::size_t i = 0; i < matrix.layout.n_owned; ++i) {
    difference += probes[1][i] * first[i] - probes[0][i] * second[i];
    square += std::pow(probes[1][i] * first[i], 2);
  }
  return std::abs(ranks::sum(difference)) <= 1e-12 * std::sqrt(ranks::sum(square));
}

} // namespace

DirectBackend::DirectBackend(const Discretization &discretization, const FieldSet &active, Use use,
                             Log &log)
    : discretization(discretization), use(use), log(log),
      jacobian(matrix_for(discretization, active, log)),
      is_single(use != Use::adjoint && !has_condensed_fields(discretization) &&
                std::none_of(discretization.spaces.begin(), discretization.spaces.end(),
                             std::mem_fn(&Space::has_edges)) &&
                jacobian.layout.n_global >= fewest_unknowns_for_single_precision),
      depends_on(active.size(), std::vector<bool>(active.size())) {
  // An analysis may sit on a fold. Edge elements leave a gradient all but open, which has no curl.
  is_tested = use != Use::adjoint &&
              std::none_of(discretization.spaces.begin(), discretization.spaces.end(),
                           std::mem_fn(&Space::has_edges));
}

/// The rows in which some column does not sum to zero.
std::vector<char> DirectBackend::anchoring(const System::Linearization & /*linearization*/,
                                           const Scales &scales, unsigned field,
                                           unsigned component) const {
  const std::size_t n = jacobian.layout.size();
  const auto for_each_entry = [&](const auto &visit) {
    for (std::size_t row = 0; row < n; ++row)
      if (discretization.field_of[row] == field && discretization.component_of[row] == component)
        for (std::size_t k = jacobian.starts[row]; k < jacobian.starts[row + 1]; ++k)
          visit(row, jacobian.columns[k],
                jacobian.values[k] * scales.fields[discretization.field_of[jacobian.columns[k]]]);
  };
  Values sums(n), sizes(n);
  for_each_entry([&](std::size_t /*row*/, int column, double entry) {
    sums[column] += entry;
    sizes[column] += std::abs(entry);
  });
  jacobian.layout.combine(sums);
  jacobian.layout.combine(sizes);
  const std::vector<char> columns = significant_sums(discretization.spaces[field], sums, sizes);
  std::vector<char> rows(n);
  for_each_entry([&](std::size_t row, int column, double entry) {
    if (entry != 0 && columns[column] != 0)
      rows[row] = 1;
  });
  return rows;
}

/// Returns whether they have changed.
bool DirectBackend::update_stages(const System::Linearization &linearization) {
  const std::size_t n = depends_on.size();
  std::vector<double> flags(n * n);
  for (std::size_t g = 0; g < n; ++g)
    for (std::size_t row = 0; row < jacobian.layout.n_shared(); ++row)
      if (linearization.row_sums[g][row] != 0)
        flags[discretization.field_of[row] * n + g] = 1;
  flags = ranks::max(flags);
  // A field that is held costs nothing in any stage, so it goes with the first active one.
  const std::size_t first =
      std::find(jacobian.active.begin(), jacobian.active.end(), 1) - jacobian.active.begin();
  for (std::size_t f = 0; f < n; ++f) {
    for (std::size_t g = 0; g < n; ++g)
      depends_on[f][g] = depends_on[f][g] || flags[f * n + g] != 0;
    if (first < n && (jacobian.active[f] == 0 || discretization.spaces[f].n_components == 0))
      depends_on[f][first] = depends_on[first][f] = true;
  }
  const std::vector<unsigned> before = std::exchange(stages, stages_of_fields(depends_on));
  return stages != before;
}

std::unique_ptr<DirectSolver> DirectBackend::new_solver() const {
  const Precision precision = is_single             ? Precision::single
                              : use == Use::adjoint ? Precision::full
                                                    : Precision::relaxed;
  const unsigned n_stages = *std::max_element(stages.begin(), stages.end()) + 1;
  std::vector<unsigned> stage_of(n_stages > 1 ? jacobian.layout.n_shared() : 0);
  for (std::size_t i = 0; i < stage_of.size(); ++i)
    stage_of[i] = stages[discretization.field_of[i]];
  const auto analyse = [&](const CompressedRows &pattern) {
    return create_with_defaults<Factorization>("direct")->analyse(
        pattern, precision, {is_symmetric, stage_of, n_stages});
  };
  return has_condensed_fields(discretization) ? condensing_solver(discretization, jacobian, analyse)
                                              : analyse(jacobian);
}

bool DirectBackend::factorize(const LinearProblem &problem) {
  const Log::Stopwatch stopwatch(log, "factorization");
  const Values sizes = discretization.per_unknown(problem.scales.fields);
  const bool was_symmetric =
      std::exchange(is_symmetric, problem.system.plugins->has_flux_unknowns() &&
                                      has_symmetry(jacobian, problem.scales, sizes));
  const bool has_other_stages = update_stages(problem.linearization);
  if (std::exchange(analysed_pattern, jacobian.n_patterns) != jacobian.n_patterns ||
      is_symmetric != was_symmetric || has_other_stages)
    direct.reset();
  if (!direct)
    direct = new_solver();

  // With a projected right side, the extra entry just holds an anchor at zero.
  std::vector<unsigned> extra_rows = problem.null_space.anchors;
  for (unsigned i = 0; i < jacobian.layout.n_owned; ++i)
    if (problem.system.constraints.find(i) != nullptr ||
        jacobian.active[discretization.field_of[i]] == 0)
      extra_rows.push_back(i);
  has_factors = direct->factorize(jacobian, problem.scales.rows, sizes, extra_rows);
  open_field = !has_factors                ? describe_singularity(problem, jacobian)
               : was_regular || !is_tested ? ""
                                           : find_singularity(problem, jacobian, *direct);
  was_regular |= open_field.empty();
  return has_factors;
}

void DirectBackend::turn_to_double_precision() {
  log.line("       Single precision does not suffice for these factors.");
  is_single = has_factors = false;
  direct.reset();
}

std::string DirectBackend::singularity(const LinearProblem &problem, bool is_last) {
  if (!is_tested || (was_regular && !is_last) ||
      (has_factors && is_shown_regular(problem, jacobian, *direct)))
    return "";
  was_regular = false;
  factorize(problem);
  if (!open_field.empty() && is_single) {
    turn_to_double_precision();
    factorize(problem);
  }
  return open_field;
}

Values DirectBackend::correction(const LinearProblem &problem, Values residual) {
  const Log::Stopwatch stopwatch(log, "back-solve");
  problem.null_space.project(residual);
  Values change = direct->solve(residual, false);
  for (double &value : change)
    value = -value;
  problem.system.constraints.apply_to_change(change);
  problem.null_space.fix_constants(change);
  return change;
}

Values DirectBackend::exact_correction(const LinearProblem &problem, Values residual) {
  if (factors_are_whole(problem))
    return correction(problem, std::move(residual));
  // The basis of GMRES is in single precision, so each round gains only that much.
  Values change(residual.size());
  for (unsigned round = 0; round < 2; ++round) {
    Step step;
    iterate(problem, residual, problem.scales.fields, 1e-6, most_completing_iterations, step);
    if (!step.change && round == 0)
      throw RunError("The linear equations with their nonlocal terms were not solved.");
    if (!step.change)
      break;
    Values product = jacobian.times(*step.change);
    problem.system.nonlocal_terms.add_product(*step.change, product, jacobian.active);
    for (std::size_t i = 0; i < change.size(); ++i) {
      change[i] += (*step.change)[i];
      residual[i] += product[i];
    }
  }
  return change;
}

std::optional<Values> DirectBackend::adjoint(const LinearProblem &problem, Values gradient) {
  const Log::Stopwatch stopwatch(log, "back-solve");
  problem.system.constraints.hand_to_masters(gradient);
  problem.null_space.transposed_fix_constants(gradient);
  Values z = direct->solve(gradient, true);
  problem.null_space.transposed_project(z);
  problem.system.constraints.apply_to_change(z);
  return z;
}

/// Iterative refinement. Its first step shows how well the factors stand for the Jacobian.
void DirectBackend::refine(const LinearProblem &problem, const StepTolerances &tolerances,
                           Step &step) {
  const std::vector<double> first_maxima = field_maxima(discretization, step.first_correction);
  const auto size_of = [&](const Values &change) {
    const std::vector<double> maxima = field_maxima(discretization, change);
    double size = 0;
    for (std::size_t f = 0; f < maxima.size(); ++f)
      size = std::max(size, maxima[f] / std::max({first_maxima[f], tolerances.ranges[f],
                                                  1e-4 * problem.scales.fields[f]}));
    return size;
  };
  Values &change = *step.change;
  const double first = size_of(change), accuracy = tolerances.is_exact ? 1e-16 : step_accuracy;
  for (double last = first;;) {
    Values residual = jacobian.times(change);
    for (std::size_t i = 0; i < residual.size(); ++i)
      residual[i] += problem.linearization.residual[i];
    const Values improvement = correction(problem, std::move(residual));
    ++step.iterations;
    const double size = size_of(improvement);
    if (!std::isfinite(size) || size > 0.05 * last) {
      if (last == first)
        step.change.reset();
      return;
    }
    for (std::size_t i = 0; i < change.size(); ++i)
      change[i] += improvement[i];
    if (size * size <= accuracy * first * last)
      return;
    last = size;
  }
}

/// The factors precondition from the left, so that GMRES measures the error against the ranges.
void DirectBackend::iterate(const LinearProblem &problem, const Values &residual,
                            const std::vector<double> &ranges, double accuracy, unsigned most,
                            Step &step) {
  const Layout &layout = jacobian.layout;
  const Values sizes = discretization.per_unknown(ranges);
  const auto unscaled = [&](Values x) {
    std::transform(x.begin(), x.end(), sizes.begin(), x.begin(), std::multiplies());
    x.resize(layout.size());
    layout.update_ghosts(x);
    problem.system.constraints.apply_to_change(x);
    return x;
  };
  const auto scaled = [&](Values x, double sign) {
    x.resize(layout.n_owned);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] *= sign / sizes[i];
    return x;
  };
  step.first_correction = correction(problem, residual);
  const auto apply = [&](const Values &x, Values &y) {
    const Values change = unscaled(x);
    Values product = jacobian.times(change);
    problem.system.nonlocal_terms.add_product(change, product, jacobian.active);
    y = scaled(correction(problem, std::move(product)), -1);
  };
  const KrylovResult result = Gmres(most).solve({apply, [](const Values &x, Values &y) { y = x; },
                                                 scaled(step.first_correction, 1), accuracy, most});
  step.iterations = result.iterations;
  if (result.reduction <= accuracy) {
    step.change = unscaled(result.solution);
    step.method = formatted("GMRES %u", result.iterations);
    step.may_improve = true;
  }
}

/// Singular factors serve if the equations agree with each other, but single ones cannot tell.
void DirectBackend::step_with_new_factors(const LinearProblem &problem,
                                          const StepTolerances &tolerances, Step &step) {
  step.method = "factorized";
  if (!factorize(problem) || (is_single && !open_field.empty()))
    return;
  step.method += is_symmetric ? " as symmetric" : "";
  ++step.iterations;
  step.change = step.first_correction = correction(problem, problem.linearization.residual);
  if (is_single)
    refine(problem, tolerances, step);
  if (!open_field.empty() && !solves(problem, jacobian, step.first_correction))
    step.change.reset();
  if (step.change && !factors_are_whole(problem)) {
    iterate(problem, problem.linearization.residual, tolerances.ranges, 1e-5,
            most_completing_iterations, step);
    step.may_improve = false;
  }
}

Step DirectBackend::step(const LinearProblem &problem, const StepTolerances &tolerances) {
  Step step;
  if (has_factors && open_field.empty() && use == Use::reused_factors) {
    if (steps_to_skip > 0) {
      --steps_to_skip;
    } else {
      iterate(problem, problem.linearization.residual, tolerances.ranges, step_accuracy,
              static_cast<unsigned>(std::min(direct->solves_per_factorization() / 2, 60.0)), step);
      failed_reuses = step.change ? 0 : failed_reuses + 1;
      steps_to_skip = failed_reuses > 1 ? std::min(failed_reuses, most_skipped_reuses) : 0;
    }
  }
  if (!step.change)
    step_with_new_factors(problem, tolerances, step);
  if (!step.change && is_single) {
    turn_to_double_precision();
    step_with_new_factors(problem, tolerances, step);
  }
  if (!step.change)
    step.complaint = "The Jacobian is singular: the equations do not determine " + open_field + ".";
  return step;
}

} // namespace convecta::internal
