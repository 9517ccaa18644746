#include "fe/face_maps.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {

std::vector<FaceMap> gather_face_maps(const Placement &placement, const DistantNodes::Tie &tie) {
  const LocalMesh &mesh = placement.discretization.mesh;
  std::vector<double> sent;
  CellMap map;
  for (const unsigned index : tie.own_faces) {
    const Face &face = mesh.faces[index];
    const CellShape shape = placement.shape(face.cell);
    const Place normal = map.map(shape, mesh.rules.gauss(1, face.number))[0].normal;
    sent.insert(sent.end(), {1.0 * shape.degree, normal[0], normal[1], normal[2]});
    for (const unsigned i : face_nodes(mesh.dim, shape.degree, face.number))
      for (const double coordinate : shape.node(i))
        sent.push_back(coordinate);
  }
  const std::vector<double> all = ranks::concatenate(sent);
  std::vector<FaceMap> maps;
  for (const double *next = all.data(); next != all.data() + all.size();) {
    FaceMap &face = maps.emplace_back(
        FaceMap{mesh.dim, static_cast<unsigned>(next[0]), {}, {next[1], next[2], next[3]}});
    for (next += 4; face.nodes.size() < n_nodes(mesh.dim - 1, face.degree); next += 3)
      face.nodes.push_back({next[0], next[1], next[2]});
  }
  return maps;
}

unsigned degree_of_face(unsigned dim, std::size_t count) {
  return std::lround(std::pow(static_cast<double>(count), 1.0 / (dim - 1))) - 1;
}

} // namespace convecta::internal
