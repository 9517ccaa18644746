#include "fe/face_nodes.h"

namespace convecta::internal {

std::vector<FaceNode> unknowns_on(const Placement &placement, const Space &space, const Face &face,
                                  CellMap &map) {
  const Discretization &discretization = placement.discretization;
  const LocalMesh &mesh = discretization.mesh;
  const CellShape shape =
      space.options.moves == Moves::mesh ? mesh.shape(face.cell) : placement.shape(face.cell);
  const Rule &rule = mesh.rules.nodes(space.degrees[face.cell], face.number);
  std::vector<FaceNode> result;
  auto point = map.map(shape, rule).begin();
  for (const unsigned i : face_nodes(mesh.dim, space.degrees[face.cell], face.number)) {
    if (space.nodes(face.cell)[i] < discretization.layout().n_shared())
      result.push_back({space.nodes(face.cell)[i], *point});
    ++point;
  }
  for (const ExtraNode &extra : space.extras_on(face.cell))
    if (std::abs(extra.reference[face.number / 2] - face.number % 2) < 1e-12) {
      result.push_back(
          {extra.number, map.map(shape, Rule(mesh.dim, extra.reference, face.number))[0]});
      result.back().point.plain_weight /= static_cast<double>(rule.size());
    }
  return result;
}

} // namespace convecta::internal
