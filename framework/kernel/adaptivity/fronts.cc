#include "adaptivity/fronts.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// In shear with a linear stress, a cell of degree p that locks loses up to this share of the work
/// of the next one, over p^2.
constexpr double locked_share = 0.2;

struct CellState {
  bool has_rigid_point = false;
  double work = 0; ///< At the other points.
};

/// f1 of the field at each point of a cell. Lane 0 has its response to the field's own growth.
std::vector<Tensor> fluxes_on(CellValues &values, Field<Vector> field) {
  std::vector<Tensor> fluxes;
  for (std::size_t q = 0; q < values.points().size(); ++q) {
    PointScratch &scratch = values.scratch();
    scratch.clear_terms();
    scratch.residual.gradient(field) = Tensor();
    scratch.add_physics(values.at(q), scratch.residual);
    fluxes.push_back(scratch.residual.gradient(field));
  }
  return fluxes;
}

/// A point is rigid if its flux goes with the regularization about as it does with the field.
CellState state_of(System &system, CellValues &values, unsigned cell, Field<Vector> field,
                   const Values &x, const Values &growth, const Values &z) {
  const LocalMesh &mesh = system.discretization.mesh;
  const Rule &rule = mesh.rules.gauss(mesh.cells[cell].degree + 1);
  values.reinit(cell, rule, x, &growth);
  values.clear_seeds();
  system.set_regularization_factor(narrower);
  const std::vector<Tensor> stiffer = fluxes_on(values, field);
  system.set_regularization_factor(1);
  const std::vector<Tensor> fluxes = fluxes_on(values, field);

  values.reinit(cell, rule, z);
  CellState state;
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const Tensor &adjoint = values.at(q).gradient(field);
    double change = 0, response = 0, work = 0;
    for (unsigned k = 0; k < Tensor::n_independent_components; ++k) {
      const Real &flux = entry(fluxes[q], k);
      change += std::abs(entry(stiffer[q], k).value() - flux.value()) / (1 - narrower);
      response += std::abs(flux.derivatives()[0]);
      work += flux.derivatives()[0] * entry(adjoint, k).value();
    }
    if (change > response / 2)
      state.has_rigid_point = true;
    else
      state.work += values.points()[q].weight * std::abs(work);
  }
  return state;
}

} // namespace

FrontErrors front_errors(System &system, unsigned field, const Values &x, const Values &z) {
  const Discretization &discretization = system.discretization;
  const Space &space = discretization.spaces[field];
  const std::size_t n_cells = discretization.mesh.cells.size();
  Values growth(x.size()), is_rigid(x.size()), nodal_errors(x.size());
  for (std::size_t i = 0; i < x.size(); ++i)
    growth[i] = discretization.field_of[i] == field ? x[i] : 0;

  std::vector<CellState> states(n_cells);
  CellValues values = system.cell_values();
  ranks::together([&] {
    for (unsigned cell = 0; cell < n_cells; ++cell) {
      if (space.lives_on(cell))
        states[cell] = state_of(system, values, cell, {field}, x, growth, z);
      if (states[cell].has_rigid_point)
        discretization.for_each_master(space, cell, [&](unsigned i) { is_rigid[i] = 1; });
    }
  });
  discretization.layout().combine(is_rigid, Layout::Operation::greatest);

  FrontErrors errors = {0, PerCell(n_cells)};
  for (unsigned cell = 0; cell < n_cells; ++cell) {
    bool is_at_front = false;
    discretization.for_each_master(space, cell,
                                   [&](unsigned i) { is_at_front |= is_rigid[i] != 0; });
    if (!is_at_front)
      continue;
    // The degree is that of the richer space.
    errors.shares[cell] =
        locked_share * states[cell].work / std::pow(std::max(space.degrees[cell], 2U) - 1, 2);
    errors.total += errors.shares[cell];
    discretization.for_each_master(space, cell, [&](unsigned i) {
      nodal_errors[i] = std::max(nodal_errors[i], errors.shares[cell]);
    });
  }
  discretization.layout().combine(nodal_errors, Layout::Operation::greatest);
  for (unsigned cell = 0; cell < n_cells; ++cell)
    if (states[cell].has_rigid_point)
      discretization.for_each_master(space, cell, [&](unsigned i) {
        errors.shares[cell] = std::max(errors.shares[cell], nodal_errors[i]);
      });
  errors.total = ranks::sum(errors.total);
  return errors;
}

} // namespace convecta::internal
