#include "mesh/face_patches.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

std::vector<FacePatch> face_patches(const LocalMesh &mesh) {
  const Topology &topology = mesh.topology;
  std::vector<double> is_whole(topology.keys.size(), 1);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < 2 * mesh.dim; ++face)
      if (const std::optional<unsigned> host = topology.host(cell, face_part(mesh.dim, face)))
        is_whole[topology.part(topology.parent_box(cell), *host).entity] = 0;
  topology.take_least(is_whole);

  std::vector<FacePatch> patches;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < 2 * mesh.dim; ++face) {
      const unsigned part = face_part(mesh.dim, face);
      if (const Topology::Part &whole = topology.part(cell, part); is_whole[whole.entity] != 0) {
        patches.push_back(
            {cell, face, std::nullopt, topology.keys[whole.entity], whole.orientation});
        continue;
      }
      for (const unsigned child : face_vertices(mesh.dim, face)) {
        const auto [key, orientation] = mesh.forest.name(mesh.cells[cell].id.child(child), part);
        patches.push_back({cell, face, child, key, orientation});
      }
    }
  return patches;
}

PatchRules::PatchRules(const LocalMesh &mesh) : dim(mesh.dim) {
  for (const Cell &cell : mesh.cells)
    n_points = std::max(n_points, cell.degree + 1);
  n_points = static_cast<unsigned>(ranks::max(n_points));
}

const Rule &PatchRules::operator[](const FacePatch &patch) {
  const auto name = std::pair(patch.face, patch.child);
  if (const auto known = rules.find(name); known != rules.end())
    return known->second;
  const Line whole = gauss_line(n_points);
  std::array<Line, 3> lines = {whole, whole, whole};
  for (unsigned d = 0; patch.child && d < 3; ++d)
    for (unsigned i = 0; i < n_points; ++i) {
      lines[d].points[i] = (whole.points[i] + (*patch.child >> d & 1)) / 2;
      lines[d].weights[i] /= 2;
    }
  return rules.try_emplace(name, dim, lines, static_cast<int>(patch.face)).first->second;
}

unsigned PatchRules::shared_position(const FacePatch &patch, unsigned q) const {
  const unsigned part = face_part(dim, patch.face);
  std::array<unsigned, 3> index = {};
  for (unsigned d = 0; d < 3; ++d)
    if (digit(part, d) == 1) {
      index[d] = q % n_points;
      q /= n_points;
    }
  return patch.orientation.position(part, index, n_points);
}

} // namespace convecta::internal
