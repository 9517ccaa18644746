#include "assembly/rims.h"

#include "assembly/system.h"

namespace convecta::internal {
namespace {

using Faces = std::set<unsigned>;

template <class Test> Faces faces_where(const System &system, unsigned field, const Test &test) {
  Faces faces;
  for (const Prescription &prescription : system.prescriptions)
    if (prescription.field == field && !prescription.nodes.empty() && test(prescription))
      faces.insert(prescription.face);
  return faces;
}

/// 1 at the nodes on these faces. A cell may touch those along an edge alone, and may lie on
/// another rank.
Values mark_nodes(const Discretization &discretization, const Space &space, const Faces &faces) {
  Values marks(discretization.layout().size());
  for (const unsigned index : faces) {
    const Face &face = discretization.mesh.faces[index];
    for (const unsigned node :
         face_nodes(discretization.mesh.dim, space.degrees[face.cell], face.number))
      discretization.for_each_master_of(space.nodes(face.cell)[node],
                                        [&](unsigned i) { marks[i] = 1; });
  }
  discretization.layout().combine(marks, Layout::Operation::greatest);
  discretization.layout().update_ghosts(marks);
  return marks;
}

bool has_marked_edge(const Space &space, unsigned dim, const Face &face, unsigned side,
                     const Values &marks) {
  const unsigned degree = space.degrees[face.cell];
  const std::vector<unsigned> beside = face_nodes(dim, degree, side);
  for (const unsigned node : face_nodes(dim, degree, face.number))
    if (std::count(beside.begin(), beside.end(), node) > 0 &&
        std::abs(marks[space.nodes(face.cell)[node]] - 1) > 1e-6)
      return false;
  return true;
}

/// Adds the edges of the first faces that lie on the second.
void add_common_edges(const Discretization &discretization, unsigned field, const Faces &own,
                      const Faces &others, Rim rim, Rims &rims) {
  const LocalMesh &mesh = discretization.mesh;
  const Space &space = discretization.spaces[field];
  const Values marks = mark_nodes(discretization, space, others);
  for (const unsigned index : own)
    for (rim.side = 0; rim.side < 2 * mesh.dim; ++rim.side)
      if (static_cast<int>(rim.side) / 2 != mesh.faces[index].number / 2 &&
          has_marked_edge(space, mesh.dim, mesh.faces[index], rim.side, marks))
        rims.emplace(index, rim);
}

bool holds_field(const Prescription &prescription) {
  const Prescription::Node &node = prescription.nodes[0];
  return node.is_tangential || node.is_normal || node.values[0] || node.values[1] || node.values[2];
}

/// The gradient, within the face, of the reference coordinate that is constant on the edge. A
/// point's weight is an area, which the size of this gradient turns into a length.
Vector across_edge(const Point &at, const PointScratch &scratch, unsigned side) {
  const Place &row = (*scratch.data.inverse_jacobian)[side / 2];
  Vector across({row[0], row[1], row[2]});
  if (scratch.motion) {
    Tensor deformation(isotropic(1));
    for (unsigned i = 0; i < scratch.zone.plugins.dimension; ++i)
      deformation[i] += at.gradient(*scratch.motion)[i];
    across = across * invert(deformation);
  }
  return (side % 2 == 0 ? -1 : 1) * (across - (across * at.normal()) * at.normal());
}

} // namespace

Rims find_rims(const System &system,
               const std::map<const Instance<BoundaryCondition> *, double> &areas) {
  Rims rims;
  for (const Instance<BoundaryCondition> &condition : system.plugins->conditions) {
    const auto is_own = [&](const Prescription &one) { return one.condition == &condition; };
    if (const std::optional<Requests::Duct> &duct = condition.requests.duct)
      add_common_edges(
          system.discretization, duct->field,
          faces_where(system, duct->field,
                      [](const Prescription &one) { return one.nodes[0].is_tangential; }),
          faces_where(system, duct->field, is_own),
          {&condition, duct->length(areas.at(&condition)), 0}, rims);
    if (const std::optional<unsigned> field = condition.requests.free_edges_of) {
      const Faces own = faces_where(system, *field, is_own);
      Faces unheld = faces_where(system, *field, std::not_fn(is_own));
      for (const Faces &taken : {own, faces_where(system, *field, holds_field)})
        for (const unsigned face : taken)
          unheld.erase(face);
      add_common_edges(system.discretization, *field, own, unheld, {&condition, 0, 0}, rims);
    }
  }
  return rims;
}

void add_rim_terms(const System &system, const Rim &rim, unsigned face, CellAssembler &assembler,
                   PredictedValues *predictions) {
  const auto terms = [&](const Point &at, PointScratch &scratch) {
    const Vector across = across_edge(at, scratch, rim.side);
    if (const std::optional<Requests::Duct> &duct = rim.condition->requests.duct;
        duct && rim.duct_length > 0) {
      for (const Instance<BoundaryCondition> *wall : system.conditions[face])
        system.face_terms(*wall, at, scratch);
      const Vector f0 = scratch.residual.value(Field<Vector>{duct->field});
      scratch.clear_terms();
      scratch.residual.value(Field<Vector>{duct->field}) = rim.duct_length * f0;
    } else {
      rim.condition->plugin->free_edge(at, across / norm(across), scratch.residual);
    }
    for (const Slot &slot : scratch.slots) {
      *slot.f0 *= norm(across);
      *slot.f1 *= norm(across);
    }
  };
  CellAssembler::Quadrature quadrature;
  quadrature.face = system.discretization.mesh.faces[face].number;
  quadrature.side = static_cast<int>(rim.side);
  quadrature.predictions = predictions;
  assembler.integrate(terms, quadrature);
}

} // namespace convecta::internal
