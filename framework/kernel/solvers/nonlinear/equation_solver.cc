#include "solvers/nonlinear/equation_solver.h"

#include "solvers/nonlinear/segregated.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// The fields that the user has not named make a last group. A global unknown or a multiplier goes
/// with its target, and a flux with its primal field.
std::vector<FieldSet> groups_of(const PluginSet &plugins, const SolverSettings &settings) {
  const std::size_t n_fields = plugins.fields.size(), rest = settings.groups.size();
  std::vector<std::size_t> group_of(n_fields, rest);
  for (std::size_t g = 0; g < rest; ++g)
    for (const std::string &name : settings.groups[g])
      if (std::exchange(group_of[plugins.existing_field(name, settings.groups_origin)], g) != rest)
        throw InputError(settings.groups_origin, in_quotes(name) + " is named twice.");
  for (std::size_t f = 0; f < n_fields; ++f)
    if (const Requests *owner = plugins.fields[f].global_to)
      group_of[f] = group_of[!owner->targets.empty() ? owner->targets[0]
                             : plugins.fields[owner->unknowns[0]].global_to != nullptr &&
                                     !owner->fields.empty()
                                 ? owner->fields[0]
                                 : owner->unknowns[0]];
    else if (const std::optional<unsigned> primal = plugins.fields[f].flux_of)
      group_of[f] = group_of[*primal];
    else if (plugins.fields[f].multiplier_in != nullptr)
      group_of[f] = group_of[plugins.fields[f].multiplier_of];

  std::vector<FieldSet> groups;
  for (std::size_t g = 0; g <= rest; ++g) {
    FieldSet group(n_fields);
    std::vector<std::string> multipliers;
    bool has_others = false;
    for (std::size_t f = 0; f < n_fields; ++f)
      if (const FieldInfo &field = plugins.fields[f]; group_of[f] == g) {
        group[f] = 1;
        has_others |= field.exists && !field.options.is_multiplier;
        if (field.options.is_multiplier)
          multipliers.push_back(field.name);
      }
    if (has_others)
      groups.push_back(group);
    else if (!multipliers.empty())
      throw InputError(settings.groups_origin,
                       in_quotes(multipliers[0]) +
                           " needs the field that it constrains in its group.");
  }
  return groups;
}

void require_continuous_multiplier(const PluginSet &plugins, const Origin &origin) {
  if (std::none_of(plugins.fields.begin(), plugins.fields.end(), [](const FieldInfo &field) {
        return field.options.is_multiplier && field.options.element == Element::continuous;
      }))
    throw InputError(origin, refusal("pressure correction", "discontinuous or no pressure"));
}

} // namespace

EquationSolver::EquationSolver(System &system, const Values &x, const SolverSettings &settings,
                               Log &log)
    : corrects_steadily(settings.coupling == SolverSettings::Coupling::fractional_step &&
                        !system.plugins->start_time),
      log(log) {
  if (settings.substeps > 1 && !system.plugins->start_time)
    throw InputError(settings.coupling_origin, "Solver/Substeps needs a section Time.");
  if (settings.coupling == SolverSettings::Coupling::fractional_step)
    require_continuous_multiplier(*system.plugins, settings.coupling_origin);
  if (settings.coupling == SolverSettings::Coupling::one_way)
    one_way.emplace(*system.plugins, settings);
  for (FieldSet &group : groups_of(*system.plugins, settings))
    groups.emplace_back(system, x, std::move(group), settings, log);
}

Outcome EquationSolver::solve(System &system, Attempt attempt, Values &x) {
  if (groups.empty())
    return {0, "", true};
  attempt.starts_as_examined &= groups.size() == 1 && !one_way;
  if (corrects_steadily && system.rate_factor() == 0)
    return concluded(solve_by_corrections(system, groups.front(), attempt, x, log));
  if (one_way)
    return concluded(one_way->solve(system,
                                    std::next(groups.begin(), has_solved_first_group ? 1 : 0),
                                    groups.end(), attempt, x, log));
  return concluded(groups.size() == 1 ? solve_nonlinear(system, groups.front(), attempt, x, log)
                                      : solve_in_turn(system, groups, attempt, x, log));
}

Outcome EquationSolver::solve_first_group(System &system, const Attempt &attempt, Values &x) {
  return concluded(solve_nonlinear(system, groups.front(), attempt, x, log));
}

Outcome EquationSolver::fractional_step(System &system, const Values &last, const Values &felt,
                                        double tolerance, const Attempt &attempt, Values &x) {
  const auto take_multipliers = [&](const Values &source) {
    for (std::size_t i = 0; i < x.size(); ++i)
      if (system.discretization.spaces[system.discretization.field_of[i]].options.is_multiplier)
        x[i] = source[i];
  };
  take_multipliers(felt);
  LinearSolver &linear = groups.front();
  if (!linear.linearize(system, x, System::Method::newton, false))
    return concluded({1, "The equations are not finite."});
  const Step step = linear.split_step(system, x);
  if (!step.change)
    return concluded({1, step.complaint});
  take_multipliers(last);
  std::transform(x.begin(), x.end(), step.change->begin(), x.begin(), std::plus());
  system.set_ranges(field_ranges(system.discretization, x), true);
  if (step.net_violation <= tolerance)
    return {1, ""};
  log.line(formatted(
      "       The correction leaves %.1e of the flux unbalanced, so this step is solved in full.",
      step.net_violation));
  return solve(system, attempt, x);
}

Outcome EquationSolver::concluded(Outcome outcome) {
  for (LinearSolver &linear : groups)
    if (!outcome.failure.empty()) {
      linear.discard();
      linear.predictions.clear();
    }
  return outcome;
}

void EquationSolver::vouch_for(System &system, const Values &x, bool is_last) {
  for (LinearSolver &linear : groups)
    linear.vouch_for(system, x, is_last);
}

void EquationSolver::require_balance(const System &system, const Values &x) const {
  for (const LinearSolver &linear : groups)
    linear.require_balance(system, x);
}

bool EquationSolver::look_at(System &system, const Values &x) {
  return std::all_of(groups.begin(), groups.end(), [&](LinearSolver &linear) {
    return linear.linearize(system, x, System::Method::newton);
  });
}

std::vector<double> EquationSolver::scales(std::vector<double> Scales::*kind) const {
  return groups.empty() ? std::vector<double>() : joint_scales(groups, kind);
}

unsigned EquationSolver::linear_iterations() const {
  unsigned sum = 0;
  for (const LinearSolver &linear : groups)
    sum += linear.iterations;
  return sum;
}

} // namespace convecta::internal
