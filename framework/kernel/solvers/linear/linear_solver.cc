#include "solvers/linear/linear_solver.h"

#include "assembly/diagnosis.h"
#include "solvers/linear/condensation.h"
#include "solvers/linear/direct_backend.h"
#include "solvers/linear/iterative_backend.h"

#include <convecta/advanced/invariant.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// About where the iterative solver gets faster, in 2D and in 3D.
constexpr std::array<std::size_t, 2> most_direct_unknowns = {500000, 15000};

/// A rough bound for the bytes that LU factors need.
double direct_memory(const Discretization &discretization) {
  const auto n = static_cast<double>(discretization.layout().n_global);
  return discretization.mesh.dim == 2 ? 8000 * n : 1100 * std::pow(n, 4.0 / 3);
}

bool prefers_direct(const System &system, const FieldSet &active, const SolverSettings &settings) {
  const Discretization &discretization = system.discretization;
  const bool splits_steps = settings.coupling == SolverSettings::Coupling::fractional_step;
  const bool must_sweep =
      splits_steps || settings.preconditioning == SolverSettings::Preconditioning::sweep;
  const bool suits_multigrid =
      settings.krylov == SolverSettings::Krylov::gmres && system.plugins->preconditioners.empty();
  for (std::size_t f = 0; f < active.size(); ++f) {
    const FieldInfo &info = system.plugins->fields[f];
    if (active[f] != 0 && info.multiplier_in != nullptr && !suits_multigrid && !splits_steps &&
        settings.linear == SolverSettings::Linear::automatic)
      return true;
    const std::string obstacle =
        !discretization.distant_nodes.facings.empty()
            ? refusal("contact between bodies", "iterative solver")
        : !discretization.distant_nodes.is_empty()
            ? refusal("tie or point constraint", "iterative solver")
        : info.flux_of ? refusal("primal-mixed elements", "iterative solver")
        : info.options.element == Element::edge ? refusal("edge elements", "iterative solver")
        : info.multiplier_in != nullptr && must_sweep
            ? refusal("multiplier on faces", "sweep or pressure correction")
            : "";
    if (active[f] == 0 || obstacle.empty())
      continue;
    if (settings.linear == SolverSettings::Linear::iterative || splits_steps)
      throw InputError(info.origin, "The field " + in_quotes(info.name) +
                                        " needs the direct Solver/Linear solver. " + obstacle);
    return true;
  }
  if (splits_steps)
    return false;
  if (settings.linear == SolverSettings::Linear::automatic && has_condensed_fields(discretization))
    return true;
  return settings.linear == SolverSettings::Linear::automatic
             ? discretization.layout().n_global <= most_direct_unknowns[discretization.mesh.dim - 2]
             : settings.linear == SolverSettings::Linear::direct;
}

FieldSet without_internal_states(const System &system, FieldSet fields) {
  for (std::size_t f = 0; f < fields.size(); ++f)
    fields[f] = system.plugins->fields[f].is_internal ? 0 : fields[f];
  return fields;
}

/// Without settings it is for an adjoint.
std::unique_ptr<LinearBackend> direct_backend(const Discretization &discretization,
                                              const FieldSet &active,
                                              const SolverSettings *settings, Log &log) {
  using Use = DirectBackend::Use;
  return std::make_unique<DirectBackend>(discretization, active,
                                         settings == nullptr       ? Use::adjoint
                                         : settings->reuse_factors ? Use::reused_factors
                                                                   : Use::fresh_factors,
                                         log);
}

[[noreturn]] void reject_initial_state(const System &system, const Values &x,
                                       const Values &residual) {
  const std::string advice = " Check the expressions, or give other Initial conditions.";
  if (const std::string complaint = find_fault(system, x); !complaint.empty())
    throw InputError(complaint + " That is at the start of the iterations." + advice);
  const std::vector<double> maxima = field_maxima(system.discretization, residual);
  const FieldInfo &field =
      system.plugins->fields[std::max_element(maxima.begin(), maxima.end()) - maxima.begin()];
  throw InputError(field.origin, "The equation of " + in_quotes(field.name) +
                                     " is not finite at the start of the iterations." + advice);
}

} // namespace

LinearSolver::LinearSolver(System &system, const Values &x, FieldSet fields,
                           const SolverSettings &settings, Log &log)
    : active(without_internal_states(system, std::move(fields))),
      is_direct(prefers_direct(system, active, settings)), discretization(system.discretization),
      settings(&settings), log(log),
      backend(is_direct
                  ? direct_backend(discretization, active, &settings, log)
                  : std::make_unique<IterativeBackend>(discretization, active, settings, log)) {
  examine(system, x);
}

LinearSolver::LinearSolver(System &system, const Values &x, Log &log,
                           const SolverSettings *settings)
    : active(system.plugins->fields.size(), 1),
      is_direct(settings == nullptr || prefers_direct(system, active, *settings)),
      discretization(system.discretization), settings(settings), is_for_adjoint(true), log(log),
      backend(is_direct
                  ? direct_backend(discretization, active, nullptr, log)
                  : std::make_unique<IterativeBackend>(discretization, active, *settings, log)) {
  examine(system, x);
}

void LinearSolver::examine(System &system, const Values &x) {
  if (!linearize(system, x, System::Method::newton))
    reject_initial_state(system, x, linearization.residual);
  const Log::Stopwatch stopwatch(log, "null spaces");
  // A term that is not yet at work, such as that of a contact, shows in its regularization.
  system.set_regularization_factor(widest_regularization);
  null_space.emplace(system, x, active, [&](unsigned field, unsigned component) {
    return backend->anchoring(linearization, scales, field, component);
  });
  system.set_regularization_factor(1);
  leak = null_space->imbalance(system, linearization, scales);
}

bool LinearSolver::linearize(System &system, const Values &x, System::Method method,
                             bool with_predictions) {
  const Log::Stopwatch stopwatch(log, "Jacobian");
  system.set_ranges(field_ranges(discretization, x), false);
  if (const std::optional<unsigned> motion = system.plugins->mesh_motion();
      motion && active[*motion] != 0)
    system.follow_mesh(x);
  system.nonlocal_terms.follow_bodies(x);
  last_method = method;
  linearization = {};
  linearization = backend->linearize(system, x, method,
                                     !is_for_adjoint && with_predictions ? &predictions : nullptr);
  system.relieve(linearization.residual);
  for (std::size_t i = 0; i < system.relief.size(); ++i)
    linearization.residual[i] *= active[discretization.field_of[i]];
  Values target = x;
  system.constraints.apply(target);
  if (!system.nonlocal_terms.is_empty()) {
    const Values lift = difference(target, x);
    system.nonlocal_terms.linearize(x);
    system.nonlocal_terms.add_product(lift, linearization.residual, active);
  }
  scales = Scales(discretization, linearization, target);
  for (const Values *values : {&linearization.residual, &scales.rows})
    for (const double maximum : field_maxima(discretization, *values))
      if (!std::isfinite(maximum))
        return false;
  if (null_space) {
    leak = null_space->imbalance(system, linearization, scales);
    null_space->project(linearization.residual);
  }
  return true;
}

void LinearSolver::keep_linearization(System &system, const Values &x) {
  system.set_ranges(field_ranges(discretization, x), false);
  null_space->project(linearization.residual);
}

void LinearSolver::fix_constants(const System &system, Values &x) const {
  Values held = x;
  system.constraints.apply(held);
  Values fixed = held;
  null_space->fix_constants(fixed);
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] += fixed[i] - held[i];
}

double LinearSolver::relative_size(Values residual, const std::vector<double> &least_scales) const {
  null_space->project(residual);
  std::vector<double> largest(active.size());
  for (std::size_t i = 0; i < scales.rows.size(); ++i)
    if (const unsigned f = discretization.field_of[i]; residual[i] != 0 && active[f] != 0)
      largest[f] = std::max(largest[f], std::abs(residual[i]) / scales.rows[i]);
  for (std::size_t f = 0; f < least_scales.size(); ++f)
    largest[f] *= std::min(1.0, scales.fields[f] / least_scales[f]);
  return ranks::max(*std::max_element(largest.begin(), largest.end()));
}

bool LinearSolver::may_turn_direct() const {
  return settings->linear == SolverSettings::Linear::automatic &&
         settings->coupling != SolverSettings::Coupling::fractional_step &&
         direct_memory(discretization) <= ranks::memory();
}

void LinearSolver::turn_direct(System &system, const Values &x, const std::string &why) {
  log.line("       " + why + " This mesh goes on with the direct solver.");
  backend.reset();
  backend = direct_backend(discretization, active, is_for_adjoint ? nullptr : settings, log);
  is_direct = true;
  linearize(system, x, last_method);
}

Step LinearSolver::step(System &system, const Values &x, const StepTolerances &tolerances) {
  Step step = backend->step(problem(system), tolerances);
  iterations += step.iterations;
  if (step.complaint.empty() || is_direct)
    return step;
  if (!may_turn_direct()) {
    step.complaint +=
        " Try a closer start, a shorter time step, SUPG where advection dominates, more "
        "Solver/Maximum Krylov iterations, or Solver/Linear solver = direct.";
    return step;
  }
  turn_direct(system, x, step.complaint);
  return this->step(system, x, tolerances);
}

Step LinearSolver::split_step(System &system, const Values &x) {
  auto &iterative = dynamic_cast<IterativeBackend &>(*backend);
  iterative.prepare_splitting(problem(system), system, x);
  Step step = iterative.split_step(problem(system));
  iterations += step.iterations;
  return step;
}

Values LinearSolver::correction(const System &system, Values residual) {
  CONVECTA_INVARIANT(&system.discretization == &discretization,
                     "the equations are those of the mesh that was examined");
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = active[discretization.field_of[i]] != 0 ? residual[i] : 0;
  return backend->correction(problem(system), std::move(residual));
}

Values LinearSolver::close_correction(const System &system, const Values &residual) {
  try {
    return is_direct ? correction(system, residual) : exact_correction(system, residual);
  } catch (const RunError &) {
    return correction(system, residual);
  }
}

Values LinearSolver::exact_correction(const System &system, Values residual) {
  return backend->exact_correction(problem(system), std::move(residual));
}

Values LinearSolver::adjoint(System &system, const Values &x, const Values &gradient) {
  if (std::optional<Values> z = backend->adjoint(problem(system), gradient))
    return std::move(*z);
  const std::string why = "The iterative solver has stalled on the adjoint.";
  if (!may_turn_direct())
    throw RunError(why + " Try more Solver/Maximum Krylov iterations, or the direct solver.");
  turn_direct(system, x, why);
  if (const Step first = step(system, x, {scales.fields}); !first.change)
    throw RunError(first.complaint);
  return adjoint(system, x, gradient);
}

void LinearSolver::vouch_for(System &system, const Values &x, bool is_last) {
  null_space->rigid_modes.announce(system, log);
  if (const std::string load = null_space->rigid_modes.imbalance(system, x); !load.empty())
    log.warn("net load", load);
  if (!leak.empty())
    log.warn("net flux", leak);
  if (!is_direct || is_singular)
    return;
  const std::string field =
      dynamic_cast<DirectBackend &>(*backend).singularity(problem(system), is_last);
  is_singular = !field.empty();
  if (is_singular)
    log.warn("singular", "The equations do not determine " + field +
                             ", so this solution is one of many. A condition may be missing, or a "
                             "coefficient be zero or far too small beside the others.");
}

} // namespace convecta::internal
