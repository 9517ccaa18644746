// A state has as many nodes as its cell has integration points, so its polynomial goes through the
// values at all of them. Only on a native simplex is it their projection.
#include "assembly/internal_states.h"

#include "fe/local_polynomials.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

using PolynomialsByField = std::map<unsigned, LocalPolynomials>;

void add_changes(const System &system, const PolynomialsByField &polynomials, unsigned cell,
                 CellValues &values, const Values &x, Values &moments) {
  const LocalMesh &mesh = system.discretization.mesh;
  const Rule &rule = mesh.rules.gauss(mesh.cells[cell].degree + 1);
  std::map<unsigned, std::vector<double>> shapes;
  for (const auto &[field, own] : polynomials)
    if (!own.unknowns[cell].empty())
      shapes[field] = own.shapes(cell, rule, 0);
  if (shapes.empty())
    return;
  values.reinit(cell, rule, x);
  values.clear_seeds();
  PointScratch &scratch = values.scratch();
  for (std::size_t q = 0; q < rule.size(); ++q) {
    scratch.clear_terms();
    const Point at = values.at(q);
    for (const Instance<Physics> *instance : scratch.zone.physics)
      instance->plugin->advance_states(at, scratch.residual);
    for (const Slot &slot : scratch.slots) {
      if (shapes.count(slot.field) == 0)
        continue;
      const std::vector<unsigned> &unknowns = polynomials.at(slot.field).unknowns[cell];
      const double *row = &shapes[slot.field][q * unknowns.size()];
      for (const unsigned first : unknowns)
        moments[first + slot.component] += values.points()[q].weight * slot.f0->value() * *row++;
    }
  }
}

} // namespace

void copy_internal_states(const System &system, const Values &from, Values &x) {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = system.plugins->fields[system.discretization.field_of[i]].is_internal ? from[i] : x[i];
}

void advance_internal_states(const System &system, Values &x) {
  const Discretization &discretization = system.discretization;
  PolynomialsByField polynomials;
  for (unsigned f = 0; f < discretization.spaces.size(); ++f)
    if (system.plugins->fields[f].is_internal)
      polynomials.try_emplace(f, Placement(discretization), f);
  if (polynomials.empty())
    return;
  system.look_afar(x);
  Values moments(discretization.layout().n_shared());
  CellValues values = system.cell_values();
  ranks::together([&] {
    for (unsigned cell = 0; cell < discretization.mesh.cells.size(); ++cell)
      add_changes(system, polynomials, cell, values, x, moments);
  });
  for (const auto &[field, own] : polynomials) {
    Values change = moments;
    own.project(change);
    for (std::size_t i = 0; i < change.size(); ++i)
      x[i] += discretization.field_of[i] == field ? change[i] : 0;
  }
  discretization.layout().update_ghosts(x);
}

} // namespace convecta::internal
