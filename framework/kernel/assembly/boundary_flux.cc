// By the divergence theorem, the cell terms of the equation of node i add up to the integral of
// (f1 . n) N_i over the boundary. Through a face with a natural condition, that flux is known. For
// a face on which the field is held, it is estimated from the gradients. What the estimates miss at
// a node is then shared among the held faces around it. So a corner's reaction is split correctly
// between two boundaries, and all fluxes together balance.
#include "assembly/boundary_flux.h"

#include "fe/face_nodes.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

void normal_flux(const Point &at, PointScratch &scratch) {
  CellAssembler::all_physics(at, scratch);
  CellAssembler::reduced_physics(at, scratch);
  for (const Slot &slot : scratch.slots) {
    *slot.f0 = 0;
    for (unsigned j = 0; j < scratch.zone.plugins.dimension; ++j)
      *slot.f0 += (*slot.f1)[j] * at.normal()[j];
    *slot.f1 = Vector();
  }
  for (const Field<Vector> field : scratch.vector_fields)
    scratch.residual.gradient(field) = Tensor();
}

/// For each face, the components of the field that a condition fixes there.
std::vector<std::array<bool, 3>> held_components(const System &system, unsigned field) {
  std::vector<std::array<bool, 3>> held(system.discretization.mesh.faces.size());
  for (const Prescription &prescription : system.prescriptions)
    for (const Prescription::Node &node : prescription.nodes)
      for (unsigned c = 0; prescription.field == field && c < 3; ++c)
        held[prescription.face][c] |= node.values[c] || prescription.is_weak_constraint() ||
                                      (node.is_tangential && std::abs(node.normal[c]) > 1e-10) ||
                                      (node.is_normal && std::abs(node.normal[c]) < 1 - 1e-10);
  for (unsigned index = 0; index < held.size(); ++index)
    if (const Face &face = system.discretization.mesh.faces[index];
        face.is_periodic ||
        (face.other_zone && system.scratches[*face.other_zone].zone.has_field[field] != 0))
      held[index] = {true, true, true};
  return held;
}

class FluxBalance {
public:
  FluxBalance(const System &system, const Values &x, unsigned field, Sensitivity *sensitivity,
              const Place &weights)
      : system(system), mesh(system.discretization.mesh),
        space(system.discretization.spaces[field]), x(x), field(field), sensitivity(sensitivity),
        weights(weights), assembler(system.cell_assembler()), held(held_components(system, field)),
        shares(x.size()), flux(space.n_components) {}

  std::vector<double> total(const std::vector<char> &zones, const std::vector<char> &faces) {
    const auto counts = [&](const Face &face) {
      return mesh.bounds(face, zones) && !face.is_on_axis;
    };
    find_shares(counts, faces);
    std::vector<unsigned> counted_faces(mesh.cells.size());
    for (const Face &face : mesh.faces)
      counted_faces[face.cell] |= counts(face) ? 1U << face.number : 0;
    const auto by_share = [&](unsigned /*component*/, unsigned unknown) { return shares[unknown]; };
    ranks::together([&] {
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
        if (zones[mesh.cells[cell].zone] != 0 && has_shares(cell)) {
          assembler.begin(cell, x, sensitivity != nullptr);
          assembler.integrate_physics(nullptr, counted_faces[cell]);
          add_rows(by_share);
        }
      for (unsigned index = 0; index < mesh.faces.size(); ++index)
        if (const Face &face = mesh.faces[index];
            counts(face) && (faces[index] != 0 || has_shares(face.cell))) {
          add_face(index, faces[index] != 0);
        } else if (face.other_zone && zones[mesh.cells[face.cell].zone] != 0 &&
                   has_shares(face.cell)) {
          // Terms on a face within the zones are sources like those of the cells.
          assembler.begin(face.cell, x, sensitivity != nullptr);
          system.add_face_terms(assembler, index);
          add_rows(by_share);
        }
    });
    return ranks::sum(flux);
  }

private:
  /// The share of the wanted faces in what the estimates miss at each node.
  void find_shares(const std::function<bool(const Face &)> &counts,
                   const std::vector<char> &faces) {
    const Discretization &discretization = system.discretization;
    Values all(x.size());
    CellMap map;
    for (unsigned index = 0; index < mesh.faces.size(); ++index) {
      if (!counts(mesh.faces[index]) || mesh.faces[index].is_periodic)
        continue;
      for (const auto &[first, point] :
           unknowns_on(system.placement, space, mesh.faces[index], map))
        for (unsigned c = 0; c < space.n_components; ++c) {
          all[first + c] += held[index][c] ? point.plain_weight : 0;
          shares[first + c] += held[index][c] && faces[index] != 0 ? point.plain_weight : 0;
        }
    }
    discretization.layout().combine(all);
    discretization.layout().combine(shares);
    for (std::size_t i = 0; i < x.size(); ++i)
      shares[i] /= shares[i] > 0 ? all[i] : 1;
    discretization.layout().update_ghosts(shares);
    for (std::size_t i = 0; sensitivity != nullptr && i < x.size(); ++i)
      sensitivity->test_function[i] += weights[discretization.component_of[i]] * shares[i];
  }

  bool has_shares(unsigned cell) const {
    bool found = false;
    system.discretization.for_each_unknown(cell, [&](unsigned i) { found |= shares[i] != 0; });
    return found;
  }

  void add_face(unsigned index, bool is_wanted) {
    const Face &face = mesh.faces[index];
    const auto factor = [&](unsigned unknown) {
      return (is_wanted ? 1 : 0) - (face.is_periodic ? 0 : shares[unknown]);
    };
    assembler.begin(face.cell, x, sensitivity != nullptr);
    assembler.integrate(normal_flux, {face.number});
    add_rows([&](unsigned c, unsigned unknown) { return held[index][c] ? factor(unknown) : 0; });
    assembler.begin(face.cell, x, sensitivity != nullptr);
    system.add_face_terms(assembler, index);
    add_rows([&](unsigned c, unsigned unknown) { return held[index][c] ? 0 : -factor(unknown); });
  }

  /// Adds the assembler's rows of the field, each times `factor(component, unknown)`.
  template <class Factor> void add_rows(const Factor &factor) {
    for (const CellAssembler::Block &rows : assembler.blocks)
      for (unsigned i = 0; rows.field == field && i < rows.size; ++i) {
        const double share = factor(rows.component, rows.unknown(i));
        flux[rows.component] += share * assembler.residual[rows.offset + i];
        for (const CellAssembler::Block &columns : assembler.blocks)
          for (unsigned j = 0; sensitivity != nullptr && j < columns.size; ++j)
            sensitivity->gradient[columns.unknown(j)] +=
                weights[rows.component] * share *
                assembler.jacobian[(rows.offset + i) * assembler.width + columns.offset + j];
      }
  }

  const System &system;
  const LocalMesh &mesh;
  const Space &space;
  const Values &x;
  unsigned field;
  Sensitivity *sensitivity;
  Place weights;
  CellAssembler assembler;
  std::vector<std::array<bool, 3>> held;
  Values shares;
  std::vector<double> flux;
};

} // namespace

std::vector<double> boundary_flux(const System &system, const Values &x, unsigned field,
                                  const std::vector<char> &zones, const std::vector<char> &faces,
                                  Sensitivity *sensitivity, const Place &weights) {
  if (!system.discretization.spaces[field].is_continuous())
    throw InputError(system.plugins->fields[field].origin,
                     "A discontinuous field has no consistent flux.");
  return FluxBalance(system, x, field, sensitivity, weights).total(zones, faces);
}

} // namespace convecta::internal
