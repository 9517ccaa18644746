// By the divergence theorem, the cell terms of the equation of node i add up to the integral of
// (f1 . n) N_i over the boundary. Through a face with a natural condition, that flux is known. For
// a face on which the field is held, it is estimated from the gradients. What the estimates miss at
// a node is then shared among the held faces around it. So a corner's reaction is split correctly
// between two boundaries, and all fluxes together balance.
#include "assembly/boundary_flux.h"

#include "runtime/ranks.h"

namespace convecta::internal {
namespace {

void normal_flux(const Point &at, Site &site) {
  for (const Instance<Physics> *instance : site.zone.physics) {
    instance->plugin->cell(at, site.residual);
    instance->plugin->reduced_cell(at, site.residual);
  }
  for (const Slot &slot : site.slots) {
    *slot.f0 = 0;
    for (unsigned j = 0; j < site.zone.model.dimension; ++j)
      *slot.f0 += (*slot.f1)[j] * at.normal()[j];
    *slot.f1 = Vector();
  }
  for (const Field<Vector> field : site.vector_fields)
    site.residual.gradient(field) = Tensor();
}

/// For each face, the components of the field that a condition fixes there.
std::vector<std::array<bool, 3>> held_components(const System &system, unsigned field) {
  std::vector<std::array<bool, 3>> held(system.discretization.mesh.faces.size());
  for (const Prescription &prescription : system.prescriptions)
    for (const Prescription::Node &node : prescription.nodes)
      for (unsigned c = 0; prescription.field == field && c < 3; ++c)
        held[prescription.face][c] |= node.values[c] ||
                                      (node.is_tangential && std::abs(node.normal[c]) > 1e-10) ||
                                      (node.is_normal && std::abs(node.normal[c]) < 1 - 1e-10);
  return held;
}

class FluxBalance {
public:
  FluxBalance(const System &system, const Values &x, unsigned field)
      : system(system), mesh(system.discretization.mesh),
        space(system.discretization.spaces[field]), x(x), field(field),
        assembler(system.cell_assembler()), held(held_components(system, field)), defect(x.size()),
        all_weights(x.size()), wanted_weights(x.size()), flux(space.n_components) {}

  void add_cell(unsigned cell) {
    assembler.begin(cell, x, false);
    assembler.integrate_physics();
    for_each_row([&](unsigned /*c*/, unsigned unknown, double row) { defect[unknown] += row; });
  }

  void add_face(unsigned index, bool is_wanted) {
    const Face &face = mesh.faces[index];
    if (face.is_on_axis)
      return;
    const bool is_periodic = system.discretization.face_is_periodic[index] != 0;
    if (is_periodic ||
        (face.other_zone && system.sites[*face.other_zone].zone.has_field[field] != 0))
      held[index] = {true, true, true};
    const auto take = [&](bool of_held, double sign) {
      for_each_row([&](unsigned c, unsigned unknown, double row) {
        if (held[index][c] != of_held)
          return;
        flux[c] += is_wanted ? sign * row : 0;
        defect[unknown] -= is_periodic ? 0 : sign * row;
      });
    };
    assembler.begin(face.cell, x, false);
    assembler.integrate(normal_flux, {face.number});
    take(true, 1);
    assembler.begin(face.cell, x, false);
    system.add_face_terms(assembler, index);
    take(false, -1);
    if (!is_periodic)
      add_weights(index, is_wanted);
  }

  std::vector<double> total() {
    const Discretization &discretization = system.discretization;
    discretization.layout().combine(defect);
    discretization.layout().combine(all_weights);
    for (std::size_t i = 0; i < x.size(); ++i)
      if (wanted_weights[i] > 0)
        flux[discretization.component_of[i]] += defect[i] * wanted_weights[i] / all_weights[i];
    return ranks::sum(flux);
  }

private:
  template <class Visit> void for_each_row(const Visit &visit) const {
    for (const CellAssembler::Block &block : assembler.blocks)
      for (unsigned i = 0; block.field == field && i < block.size; ++i)
        visit(block.component, block.unknown(i), assembler.residual[block.offset + i]);
  }

  void add_weights(unsigned index, bool is_wanted) {
    const Face &face = mesh.faces[index];
    const unsigned degree = space.degrees[face.cell];
    auto point = map.map(mesh.shape(face.cell), mesh.rules.nodes(degree, face.number)).begin();
    for (const unsigned i : face_nodes(mesh.dim, degree, face.number)) {
      for (unsigned c = 0; c < space.n_components; ++c) {
        const double weight = held[index][c] ? point->plain_weight : 0;
        all_weights[space.nodes(face.cell)[i] + c] += weight;
        wanted_weights[space.nodes(face.cell)[i] + c] += is_wanted ? weight : 0;
      }
      ++point;
    }
  }

  const System &system;
  const LocalMesh &mesh;
  const Space &space;
  const Values &x;
  unsigned field;
  CellAssembler assembler;
  CellMap map;
  std::vector<std::array<bool, 3>> held;
  Values defect, all_weights, wanted_weights;
  std::vector<double> flux;
};

} // namespace

std::vector<double> boundary_flux(const System &system, const Values &x, unsigned field,
                                  const std::vector<char> &zones, const std::vector<char> &faces) {
  const LocalMesh &mesh = system.discretization.mesh;
  if (system.discretization.spaces[field].is_modal)
    throw InputError(system.model->fields[field].origin,
                     "A discontinuous field has no consistent flux.");
  FluxBalance balance(system, x, field);
  ranks::together([&] {
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      if (zones[mesh.cells[cell].zone] != 0)
        balance.add_cell(cell);
    for (unsigned index = 0; index < mesh.faces.size(); ++index)
      if (mesh.bounds(mesh.faces[index], zones))
        balance.add_face(index, faces[index] != 0);
  });
  return balance.total();
}

} // namespace convecta::internal
