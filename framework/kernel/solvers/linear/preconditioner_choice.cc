#include "solvers/linear/preconditioner_choice.h"

#include "plugins/registry.h"
#include "solvers/preconditioning/field_group.h"

#include <convecta/advanced/preconditioner.h>
#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

// Measured for flow at degree 2 in 3D. The entries of the coupled multigrid grow with the unknowns
// of a cell, and its build with their square, while a sweep costs the same for each unknown.
constexpr double usual_unknowns_of_a_cell = 89, usual_break_even = 32, usual_cost_of_build = 12;
constexpr double bytes_for_an_entry_of_a_cell = 5;

/// The first iterations say little of the pace.
constexpr unsigned fewest_iterations_to_judge = 12;

/// Of the machines' memory.
constexpr double share_for_factors = 0.4;

/// Of the fields that a coupled preconditioner would take.
struct Sizes {
  double of_a_cell, entries; ///< Their unknowns on a typical cell, and all cells' squares of that.
  double share;              ///< Of the unknowns that are solved for.
};

Sizes sizes_of(const Discretization &discretization, const FieldSet &active) {
  double on_cells = 0, entries = 0, joined = 0, all = 0;
  for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell) {
    double n = 0;
    for (unsigned f = 0; f < active.size(); ++f)
      if (const Space &space = discretization.spaces[f]; active[f] != 0 && may_join_group(space))
        n += space.n_nodes(cell) * space.n_components;
    on_cells += n;
    entries += n * n;
  }
  for (unsigned f = 0; f < active.size(); ++f) {
    const auto n = static_cast<double>(active[f] != 0 ? discretization.spaces[f].n_owned : 0);
    joined += may_join_group(discretization.spaces[f]) ? n : 0;
    all += n;
  }
  const std::vector<double> sums = ranks::sum({on_cells, entries, joined, all});
  return {sums[1] / std::max(sums[0], 1.0), sums[1], sums[2] / std::max(sums[3], 1.0)};
}

double pace_of(unsigned iterations, double reached) {
  return reached < 1 ? iterations / -std::log(reached) : HUGE_VAL;
}

} // namespace

PreconditionerChoice::PreconditionerChoice(const System &system, const FieldSet &active,
                                           const SolverSettings &settings)
    : active(active), prefers_coupled(settings.prefers_coupled) {
  const Sizes sizes = sizes_of(system.discretization, active);
  const double weight = std::max(1.0, sizes.of_a_cell / usual_unknowns_of_a_cell);
  break_even = usual_break_even * weight * sizes.share;
  cost_of_build = usual_cost_of_build * weight;

  using Preconditioning = SolverSettings::Preconditioning;
  bool needs_coupling = settings.preconditioning == Preconditioning::coupled;
  for (unsigned f = 0; f < active.size(); ++f)
    needs_coupling |= active[f] != 0 && system.plugins->fields[f].multiplier_in != nullptr;
  const bool has_users_choice = !system.plugins->preconditioners.empty() ||
                                is_replaced(DefaultPreconditioner::kind, "automatic");
  const bool may_choose =
      settings.preconditioning == Preconditioning::automatic && sizes.share > 0 &&
      settings.krylov == SolverSettings::Krylov::gmres && !has_users_choice &&
      settings.coupling != SolverSettings::Coupling::fractional_step &&
      bytes_for_an_entry_of_a_cell * sizes.entries <= share_for_factors * ranks::memory();
  const auto known = prefers_coupled.find(active);
  state = needs_coupling                   ? State::coupled_for_good
          : !may_choose                    ? State::sweep_for_good
          : known != prefers_coupled.end() ? (known->second ? State::coupled : State::sweep_again)
          : break_even <= fewest_iterations_to_judge ? State::coupled
                                                     : State::sweep;
}

bool PreconditionerChoice::gives_up(unsigned iterations, double reached, double goal) const {
  if (iterations < fewest_iterations_to_judge)
    return false;
  const double projected = pace_of(iterations, reached) * -std::log(goal);
  if (state == State::sweep)
    return projected > break_even;
  return is_coupled() && !is_fresh && projected > fresh_pace * -std::log(goal) + 2 * cost_of_build;
}

/// If the coupled one fails too, the sweep gets one try to the end, and stays if it succeeds.
bool PreconditionerChoice::change(bool has_given_up) {
  if (is_coupled() && has_given_up)
    return true;
  const State before = state;
  state = before == State::sweep         ? State::coupled
          : before == State::coupled     ? State::sweep_again
          : before == State::sweep_again ? State::coupled_for_good
                                         : before;
  if (state != before)
    prefers_coupled[active] = is_coupled();
  return before == State::sweep || before == State::coupled;
}

void PreconditionerChoice::note_build() {
  is_fresh = true;
  lost_iterations = last_loss = 0;
}

void PreconditionerChoice::note_solve(unsigned iterations, double reached) {
  if (iterations == 0 || !(reached > 0 && reached < 1))
    return;
  if (std::exchange(is_fresh, false))
    fresh_pace = pace_of(iterations, reached);
  last_loss = std::max(0.0, iterations + fresh_pace * std::log(reached));
  lost_iterations += last_loss;
}

} // namespace convecta::internal
