#include "adaptivity/jumps.h"

#include "runtime/ranks.h"

namespace convecta::internal {
namespace {

/// A cell's face, or the part of it that one of its children would have.
struct Patch {
  unsigned cell, face;
  std::optional<unsigned> child;
};

std::vector<Patch> patches_of(const LocalMesh &mesh, const Cover &cover) {
  const Topology &topology = mesh.topology;
  std::vector<double> is_whole(topology.keys.size(), 1);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned face = 0; face < 2 * mesh.dim; ++face)
      if (const std::optional<unsigned> host = topology.host(cell, face_part(mesh.dim, face)))
        is_whole[topology.part(topology.parent_box(cell), *host).entity] = 0;
  topology.take_least(is_whole);

  std::vector<char> is_left_out(mesh.cells.size() * 2 * mesh.dim);
  for (const Face &face : mesh.faces)
    is_left_out[face.cell * 2 * mesh.dim + face.number] = static_cast<char>(!face.is_periodic);
  std::vector<Patch> patches;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    for (unsigned face = 0; cover.zones[mesh.cells[cell].zone] != 0 && face < 2 * mesh.dim;
         ++face) {
      if (is_left_out[cell * 2 * mesh.dim + face] != 0)
        continue;
      if (is_whole[topology.part(cell, face_part(mesh.dim, face)).entity] != 0)
        patches.push_back({cell, face, std::nullopt});
      else
        for (const unsigned child : face_vertices(mesh.dim, face))
          patches.push_back({cell, face, child});
    }
  return patches;
}

Rule rule_on(const LocalMesh &mesh, const Patch &patch, unsigned n_points) {
  const Line whole = gauss_line(n_points);
  std::array<Line, 3> lines = {whole, whole, whole};
  for (unsigned d = 0; patch.child && d < 3; ++d)
    for (unsigned i = 0; i < n_points; ++i) {
      lines[d].points[i] = (whole.points[i] + (*patch.child >> d & 1)) / 2;
      lines[d].weights[i] /= 2;
    }
  return {mesh.dim, lines, static_cast<int>(patch.face)};
}

/// The place of a point of a face's rule in the order that both sides share.
unsigned shared_position(const Orientation &orientation, unsigned part, unsigned q, unsigned n) {
  std::array<unsigned, 3> index = {};
  for (unsigned d = 0; d < 3; ++d)
    if (digit(part, d) == 1) {
      index[d] = q % n;
      q /= n;
    }
  return orientation.position(part, index, n);
}

} // namespace

/// Both sides post their values at the same points, under the key of the patch.
PerCell squared_jumps(const LocalMesh &mesh, CellValues &values, const Values &x,
                      const Cover &cover, const std::vector<Survey::Jump> &jumps) {
  const std::vector<Patch> patches = patches_of(mesh, cover);
  unsigned n = 0;
  for (const Cell &cell : mesh.cells)
    n = std::max(n, cell.degree + 1);
  n = static_cast<unsigned>(ranks::max(n));

  std::map<std::pair<unsigned, std::optional<unsigned>>, Rule> rules;
  std::vector<std::pair<Key, Record>> postings;
  std::vector<Key> keys;
  std::vector<Record> weights;
  ranks::together([&] {
    for (const Patch &patch : patches) {
      if (rules.count({patch.face, patch.child}) == 0)
        rules.emplace(std::pair(patch.face, patch.child), rule_on(mesh, patch, n));
      const Rule &rule = rules.at({patch.face, patch.child});
      const CellId &id = mesh.cells[patch.cell].id;
      const unsigned part = face_part(mesh.dim, patch.face);
      const auto [key, orientation] =
          mesh.forest.name(patch.child ? id.child(*patch.child) : id, part);
      keys.push_back(key);
      Record &samples = postings.emplace_back(key, Record(rule.size() * jumps.size())).second;
      Record &factors = weights.emplace_back(samples.size());
      values.reinit(patch.cell, rule, x);
      for (unsigned q = 0; q < rule.size(); ++q) {
        const Point at = values.at(q);
        std::size_t k = shared_position(orientation, part, q, n) * jumps.size();
        for (const Survey::Jump &jump : jumps) {
          samples[k] = jump.quantity(at).value();
          factors[k++] = values.points()[q].weight * jump.weight(at).value();
        }
      }
    }
  });

  const std::vector<std::vector<Record>> sides = Directory(postings).look_up(keys);
  PerCell sums(mesh.cells.size());
  for (std::size_t i = 0; i < patches.size(); ++i)
    for (std::size_t k = 0; sides[i].size() == 2 && k < weights[i].size(); ++k)
      sums[patches[i].cell] += weights[i][k] * std::pow(sides[i][0][k] - sides[i][1][k], 2);
  return sums;
}

} // namespace convecta::internal
