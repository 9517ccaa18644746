#include "fe/multipliers.h"

#include "fe/face_nodes.h"

namespace convecta::internal {

void constrain_multiplier(const Placement &placement, const FieldInfo &info,
                          const std::vector<Prescription> &prescriptions, unsigned field,
                          Constraints &constraints) {
  const Discretization &discretization = placement.discretization;
  const Layout &layout = discretization.layout();
  const Space &space = discretization.spaces[field],
              &target = discretization.spaces[info.multiplier_of];
  const double on_face = 1, held = 2;
  Values marks(layout.size());
  CellMap map;
  for (const Prescription &prescription : prescriptions) {
    const Face &face = discretization.mesh.faces[prescription.face];
    if (prescription.condition == nullptr ||
        &prescription.condition->requests != info.multiplier_in)
      continue;
    for (const FaceNode &node : unknowns_on(placement, space, face, map))
      for (unsigned c = 0, i = node.first_component; c < space.n_components; ++c, ++i)
        marks[i] = std::max(marks[i], on_face);

    for (unsigned i = 0; i < target.n_nodes(face.cell); ++i) {
      const auto is_fixed = [&](unsigned c) {
        const unsigned unknown = target.nodes(face.cell)[i] + c;
        return unknown < layout.n_shared() && constraints.find(unknown) != nullptr;
      };
      const bool is_pinned =
          is_fixed(0) && is_fixed(1) && (discretization.mesh.dim == 2 || is_fixed(2));
      for (unsigned c = 0; c < space.n_components; ++c)
        if (space.n_components == 1 ? is_pinned : is_fixed(c))
          marks[space.nodes(face.cell)[i] + c] = held;
    }
  }
  layout.combine(marks, Layout::Operation::greatest);
  for (unsigned i = 0; i < layout.n_shared(); ++i)
    if (discretization.field_of[i] == field && marks[i] != on_face)
      constraints.add({i, 0, {}});
}

} // namespace convecta::internal
