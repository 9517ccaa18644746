#include "adaptivity/jumps.h"

#include "mesh/face_patches.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

std::vector<FacePatch> inner_patches(const LocalMesh &mesh, const SelectedCells &cover) {
  std::vector<char> is_left_out(mesh.cells.size() * 2 * mesh.dim);
  for (const Face &face : mesh.faces)
    is_left_out[face.cell * 2 * mesh.dim + face.number] = static_cast<char>(!face.is_periodic);
  std::vector<FacePatch> patches;
  for (const FacePatch &patch : face_patches(mesh))
    if (cover.zones[mesh.cells[patch.cell].zone] != 0 &&
        is_left_out[patch.cell * 2 * mesh.dim + patch.face] == 0)
      patches.push_back(patch);
  return patches;
}

} // namespace

/// Both sides post their values at the same points, under the key of the patch.
PerCell squared_jumps(const LocalMesh &mesh, CellValues &values, const Values &x,
                      const SelectedCells &cover, const std::vector<Survey::Jump> &jumps) {
  const std::vector<FacePatch> patches = inner_patches(mesh, cover);
  PatchRules rules(mesh);
  std::vector<std::pair<Key, Record>> postings;
  std::vector<Key> keys;
  std::vector<Record> weights;
  ranks::together([&] {
    for (const FacePatch &patch : patches) {
      const Rule &rule = rules[patch];
      keys.push_back(patch.key);
      Record &samples = postings.emplace_back(patch.key, Record(rule.size() * jumps.size())).second;
      Record &factors = weights.emplace_back(samples.size());
      values.reinit(patch.cell, rule, x);
      for (unsigned q = 0; q < rule.size(); ++q) {
        const Point at = values.at(q);
        std::size_t k = rules.shared_position(patch, q) * jumps.size();
        for (const Survey::Jump &jump : jumps) {
          samples[k] = jump.quantity(at).value();
          factors[k++] = values.points()[q].weight * jump.weight(at).value();
        }
      }
    }
  });

  const std::vector<std::vector<Record>> sides =
      Directory(postings, mesh.forest.order).look_up(keys);
  PerCell sums(mesh.cells.size());
  for (std::size_t i = 0; i < patches.size(); ++i)
    for (std::size_t k = 0; sides[i].size() == 2 && k < weights[i].size(); ++k)
      sums[patches[i].cell] += weights[i][k] * std::pow(sides[i][0][k] - sides[i][1][k], 2);
  return sums;
}

} // namespace convecta::internal
