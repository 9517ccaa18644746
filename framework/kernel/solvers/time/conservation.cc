#include "solvers/time/conservation.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta::internal {
namespace {

constexpr double inventory_tolerance = 1e-13;
constexpr unsigned most_secant_steps = 8;

/// At each free node, the greatest range of the field on the cells around it.
Values local_variation(const System &system, unsigned field, const Values &x) {
  const Discretization &discretization = system.discretization;
  const Space &space = discretization.spaces[field];
  Values variation(x.size());
  for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell) {
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    discretization.for_each_master(space, cell, [&](unsigned i) {
      least = std::min(least, x[i]);
      greatest = std::max(greatest, x[i]);
    });
    discretization.for_each_master(space, cell, [&](unsigned i) {
      if (system.constraints.find(i) == nullptr)
        variation[i] = std::max(variation[i], greatest - least);
    });
  }
  discretization.layout().combine(variation, Layout::Operation::greatest);
  discretization.layout().update_ghosts(variation);
  return variation;
}

} // namespace

Inventory::Inventory(const System &system, const Values &x, double time)
    : time(time), levels(system.typical) {
  std::set<unsigned> fields;
  for (const Instance<Physics> &instance : system.plugins->physics)
    for (const auto &[field, density] : instance.requests.conserved)
      fields.insert(field);
  for (const unsigned field : fields) {
    const Space &space = system.discretization.spaces[field];
    const double *own = x.data() + space.first_owned;
    levels[field] = ranks::sum(std::accumulate(own, own + space.n_owned, 0.0)) /
                    ranks::sum(static_cast<double>(space.n_owned));
  }
  for (const unsigned field : fields)
    totals[field] = integral(system, x, field)[0];
}

std::array<double, 2> Inventory::integral(const System &system, const Values &x,
                                          unsigned field) const {
  const LocalMesh &mesh = system.discretization.mesh;
  CellValues values = system.cell_values();
  double sum = 0, size = 0;
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
      PointScratch &scratch = system.scratches[mesh.cells[cell].zone];
      const Override own_time(scratch.data.time, time);
      const Override own_levels(scratch.data.typical, levels);
      for (const Instance<Physics> *instance : scratch.zone.physics) {
        const auto density = instance->requests.conserved.find(field);
        if (density == instance->requests.conserved.end())
          continue;
        values.reinit(cell, mesh.rules.gauss(mesh.cells[cell].degree + 1), x);
        values.clear_seeds();
        for (std::size_t q = 0; q < values.points().size(); ++q) {
          const double amount = density->second(values.at(q)).value();
          sum += amount * values.weight(q).value();
          size += std::abs(amount) * values.weight(q).value();
        }
      }
    }
  });
  return {ranks::sum(sum), ranks::sum(size)};
}

/// One density may depend on the field of another, so they take two turns.
void Inventory::impose(const System &system, Values &x, Log &log) const {
  for (unsigned turn = 0; turn < (totals.size() > 1 ? 2 : 1); ++turn)
    for (const auto &[field, total] : totals)
      impose(system, field, x, log);
}

void Inventory::impose(const System &system, unsigned field, Values &x, Log &log) const {
  const auto [found, size] = integral(system, x, field);
  double misfit = found - totals.at(field), step = 1e-4;
  const double first_misfit = std::abs(misfit), allowed = inventory_tolerance * size;
  if (first_misfit <= allowed)
    return;
  const Values shape = local_variation(system, field, x);
  Values trial = x;
  double amplitude = 0;
  for (unsigned k = 0; k < most_secant_steps && std::abs(misfit) > allowed; ++k) {
    amplitude += step;
    for (std::size_t i = 0; i < x.size(); ++i)
      trial[i] = x[i] + amplitude * shape[i];
    const double next = integral(system, trial, field)[0] - totals.at(field);
    // A field that is uniform but for round-off has nothing to correct.
    if (next == misfit)
      break;
    step *= next / (misfit - next);
    misfit = next;
  }
  if (std::abs(misfit) < first_misfit && std::abs(amplitude) < 1)
    x = std::move(trial);
  else if (!std::isfinite(misfit))
    log.warn("conservation", "The change of the mesh may not conserve what goes with " +
                                 in_quotes(system.plugins->fields[field].name) +
                                 ", whose total is not finite.");
}

} // namespace convecta::internal
