#include "solvers/nonlinear/limiter.h"

#include "fe/parts.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

/// The passes go on while a cell is above the first share of the span, and treat all above the
/// second.
constexpr double kept_excess = 0.6 * tolerated_excess, treated_excess = kept_excess / 2;

/// In each pass the factor of such a cell grows by the one, and gains the other times its excess.
constexpr double diffusion_growth = 1.6, diffusion_gain = 3;

/// Diffusion that swamps all other terms cannot help by growing further.
constexpr double most_diffusion = 100;

constexpr unsigned most_passes = 40;

/// The mean change of a field, over its mean distance from its mean.
constexpr double tolerated_smearing = 0.1;

bool is_kept(const System &system, unsigned field, unsigned cell) {
  const auto &physics = system.scratches[system.discretization.mesh.cells[cell].zone].zone.physics;
  return std::any_of(physics.begin(), physics.end(), [&](const Instance<Physics> *instance) {
    return instance->requests.keeps_bounds && instance->requests.bounded.count(field) > 0;
  });
}

/// Returns whether a cell that needs more diffusion could get it.
bool raise_diffusion(const System &system, const Excess &excess, AddedDiffusion &added) {
  bool is_needed = false;
  std::vector<double> factors =
      added.count(excess.field) > 0 ? added[excess.field] : Values(excess.by_cell.size());
  for (unsigned cell = 0; cell < factors.size(); ++cell) {
    const double share = excess.by_cell[cell];
    if (share <= treated_excess || factors[cell] >= most_diffusion ||
        !is_kept(system, excess.field, cell))
      continue;
    is_needed |= share > kept_excess;
    factors[cell] = diffusion_growth * factors[cell] + diffusion_gain * share;
  }
  is_needed = ranks::any(is_needed);
  if (is_needed)
    added[excess.field] = std::move(factors);
  return is_needed;
}

double worst_share(const std::vector<Excess> &all, const AddedDiffusion &treated) {
  double worst = 0;
  for (const Excess &excess : all)
    worst = treated.count(excess.field) > 0 ? std::max(worst, excess.share) : worst;
  return worst;
}

} // namespace

Limiting keep_bounds(System &system, EquationSolver &solver, Attempt attempt, ImpliedBounds &bounds,
                     Values &x, Log &log) {
  const ImpliedBounds earlier = bounds;
  const std::vector<Excess> first_excess = bounds.measure(system, x);
  Limiting result = {first_excess};
  AddedDiffusion &added = system.scratches.added_diffusion;
  attempt.starts_as_examined = false;
  attempt.regularization_factor = 1;
  Values limited = x;
  for (unsigned pass = 0; pass < most_passes; ++pass) {
    const AddedDiffusion before = added;
    bool has_grown = false;
    for (const Excess &excess : result.excess)
      has_grown |= excess.share > kept_excess && raise_diffusion(system, excess, added);
    if (!has_grown)
      break;
    log.line(formatted(" more diffusion, for an excess of %.2g %%",
                       100 * worst_share(result.excess, added)));
    Values next = limited;
    const Outcome outcome = solver.solve(system, attempt, next);
    result.iterations += outcome.iterations;
    if (!outcome.failure.empty()) {
      added = before;
      break;
    }
    limited = std::move(next);
    // The span is not to include the excess of the last pass.
    bounds = earlier;
    result.excess = bounds.measure(system, limited);
  }

  // Diffusion does not cure all, such as the overshoot of a long time step. It would only smear.
  const double left = worst_share(result.excess, added);
  if (left > tolerated_excess && left > worst_share(first_excess, added) / 2) {
    added.clear();
    result.excess = first_excess;
  } else {
    x = std::move(limited);
  }
  return result;
}

void warn_of_smearing(const System &system, const Values &unlimited, const Values &x, Log &log) {
  const Layout &layout = system.discretization.layout();
  for (const auto &[field, factors] : system.scratches.added_diffusion) {
    const Values volumes = shape_integrals(system.discretization, field);
    const double mean =
        dot_product(layout, volumes, x) / dot_product(layout, volumes, Values(x.size(), 1));
    Values changes(x.size()), deviations(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      changes[i] = std::abs(x[i] - unlimited[i]);
      deviations[i] = std::abs(x[i] - mean);
    }
    const double share =
        dot_product(layout, volumes, changes) / dot_product(layout, volumes, deviations);
    if (const std::string &name = system.plugins->fields[field].name; share > tolerated_smearing)
      log.warn(
          "smeared/" + name,
          "Keep bounds has changed " + in_quotes(name) +
              formatted(
                  " by %.0f %% of its variation. The mesh is too coarse for its layers, so the "
                  "added diffusion decides the fluxes. Refine it.",
                  100 * share));
  }
}

} // namespace convecta::internal
