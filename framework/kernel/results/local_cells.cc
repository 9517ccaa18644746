#include "results/local_cells.h"

namespace convecta::internal {

unsigned LocalCells::degree(std::size_t cell, Component component) const {
  const Space &space = system.discretization.spaces.at(component.field);
  return space.lives_on(cell) ? std::max(space.degrees.at(cell), 1U) : 0;
}

unsigned LocalCells::shape_degree(std::size_t cell) const {
  const std::optional<unsigned> motion = system.plugins->mesh_motion();
  return std::max(mesh.cells.at(cell).shape_degree,
                  motion ? system.discretization.spaces[*motion].degrees[cell] : 0);
}

void LocalCells::for_each_point(std::size_t cell, const std::vector<double> &line,
                                const std::function<void(const Point &)> &visit) {
  const Line points = {line, std::vector<double>(line.size(), 1)};
  const Rule &rule =
      rules.try_emplace(line, mesh.dim, std::array{points, points, points}).first->second;
  values.reinit(cell, rule, x);
  for (std::size_t q = 0; q < rule.size(); ++q)
    visit(values.at(q));
}

std::vector<std::array<SolutionCells::FaceKind, 6>>
LocalCells::face_kinds(Field<Vector> field) const {
  std::vector<std::array<FaceKind, 6>> kinds(mesh.cells.size());
  for (const Face &face : mesh.faces) {
    if (face.is_periodic ||
        (face.other_zone && system.scratches[*face.other_zone].zone.has_field[field.index] != 0))
      continue;
    const bool is_sealed = face.is_on_axis || system.plugins->has_tag(mesh.face_labels[face.labels],
                                                                      plugin_tags::impermeable);
    kinds[face.cell][face.number] = is_sealed ? FaceKind::sealed : FaceKind::open;
  }
  for (const Prescription &prescription : system.prescriptions)
    if (prescription.field == field.index && !prescription.nodes.empty() &&
        prescription.nodes[0].is_tangential)
      kinds[mesh.faces[prescription.face].cell][mesh.faces[prescription.face].number] =
          FaceKind::sealed;
  return kinds;
}

} // namespace convecta::internal
