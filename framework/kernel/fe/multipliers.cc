#include "fe/multipliers.h"

#include "fe/face_nodes.h"

namespace convecta::internal {

namespace {

/// 1 at the first component of each node of a field that a vector multiplier holds in all
/// directions.
Values nodes_held_by_vectors(const Placement &placement, const PluginSet &plugins,
                             const std::vector<Prescription> &prescriptions, unsigned target) {
  const Discretization &discretization = placement.discretization;
  Values flags(discretization.layout().size());
  for (const FieldInfo &info : plugins.fields)
    for (const Prescription &one : prescriptions)
      if (info.kind == FieldKind::vector && info.multiplier_of == target && one.field == target &&
          one.condition != nullptr && &one.condition->requests == info.multiplier_in)
        for (const Prescription::Node &node : one.nodes)
          flags[node.first_component] = 1;
  discretization.layout().combine(flags, Layout::Operation::greatest);
  return flags;
}

} // namespace

void constrain_multiplier(const Placement &placement, const PluginSet &plugins,
                          const std::vector<Prescription> &prescriptions, unsigned field,
                          Constraints &constraints) {
  const Discretization &discretization = placement.discretization;
  const Layout &layout = discretization.layout();
  const FieldInfo &info = plugins.fields[field];
  const Values is_held =
      nodes_held_by_vectors(placement, plugins, prescriptions, info.multiplier_of);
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
          (is_fixed(0) && is_fixed(1) && (discretization.mesh.dim == 2 || is_fixed(2))) ||
          (target.nodes(face.cell)[i] < layout.n_shared() &&
           is_held[target.nodes(face.cell)[i]] != 0);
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
