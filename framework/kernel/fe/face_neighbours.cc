#include "fe/face_neighbours.h"

#include "fe/discretization.h"

#include <convecta/advanced/ranks.h>

#include <numeric>

namespace convecta::internal {
namespace {

/// The unknowns on a patch, and the weight of each at each point, in the shared order.
std::map<unsigned, std::vector<double>> trace_on(PatchRules &rules, const FacePatch &patch,
                                                 const Space &space, const NodeNumbers &nodes) {
  const Rule &rule = rules[patch];
  const ShapeTable &table = rule.table(space.basis(patch.cell));
  std::map<unsigned, std::vector<double>> columns;
  for (const unsigned i : shapes_on_face(rule, space.basis(patch.cell))) {
    const unsigned number = nodes.numbers[space.starts[patch.cell] + i];
    for (const Term &term : number < NodeNumbers::first_derived
                                ? Combination{{number, 1}}
                                : nodes.derived[number - NodeNumbers::first_derived]) {
      std::vector<double> &column = columns.try_emplace(term.master, rule.size()).first->second;
      for (unsigned q = 0; q < rule.size(); ++q)
        column[rules.shared_position(patch, q)] +=
            term.weight * table.by_sample[q * padded(table.n_shapes) + i];
    }
  }
  return columns;
}

/// A number that tells the two sides apart, and then for each field its side of any cuts, its
/// number of nodes, those nodes, and their shapes in the shared order of points.
Record post_traces(PatchRules &rules, const FacePatch &patch, const std::vector<Space> &spaces,
                   const std::set<unsigned> &fields, const std::vector<NodeNumbers> &nodes,
                   double side, bool is_between_zones) {
  Record record = {side};
  for (const unsigned f : fields) {
    const Space &space = spaces[f];
    record.push_back(space.is_cut ? space.sides[patch.cell] : 0);
    if (!space.lives_on(patch.cell) || (space.is_cut && !is_between_zones)) {
      record.push_back(0);
      continue;
    }
    const auto columns = trace_on(rules, patch, space, nodes[f]);
    record.push_back(static_cast<double>(columns.size()));
    for (const auto &[number, column] : columns)
      record.push_back(number);
    for (unsigned q = 0; q < rules[patch].size(); ++q)
      for (const auto &[number, column] : columns)
        record.push_back(column[q]);
  }
  return record;
}

FaceNeighbour read_traces(PatchRules &rules, const FacePatch &patch,
                          const std::vector<Space> &spaces, const std::set<unsigned> &fields,
                          const Record &record, std::vector<NodeNumbers> &nodes) {
  FaceNeighbour face_neighbour = {&rules[patch], {}};
  const double *next = &record[1];
  for (const unsigned f : fields) {
    const auto side = static_cast<unsigned>(*next++);
    const unsigned cuts = spaces[f].is_cut ? side ^ spaces[f].sides[patch.cell] : 0;
    const auto n = static_cast<std::size_t>(*next++);
    if (n > 0 && spaces[f].lives_on(patch.cell) && (cuts != 0 || !spaces[f].is_cut)) {
      face_neighbour.cuts |= cuts;
      face_neighbour.has_jumps |= cuts == 0;
      Trace &trace = face_neighbour.traces.emplace_back(Trace{f, nodes[f].outside.size(), n, {}});
      nodes[f].outside.insert(nodes[f].outside.end(), next, next + n);
      for (unsigned q = 0; q < face_neighbour.rule->size(); ++q) {
        const double *row = next + n * (1 + rules.shared_position(patch, q));
        trace.shapes.insert(trace.shapes.end(), row, row + n);
      }
    }
    next += n * (1 + face_neighbour.rule->size());
  }
  return face_neighbour;
}

} // namespace

std::vector<unsigned> shapes_on_face(const Rule &rule, Basis basis) {
  if (!basis.is_modal)
    return face_nodes(rule.dim, basis.degree, rule.face);
  std::vector<unsigned> all(basis.size(rule.dim));
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<std::vector<FaceNeighbour>> find_contacts(const LocalMesh &mesh, PatchRules &rules,
                                                      const std::vector<Space> &spaces,
                                                      const std::set<unsigned> &fields,
                                                      std::vector<NodeNumbers> &nodes) {
  const std::vector<FacePatch> patches = face_patches(mesh);
  const std::size_t first_side = ranks::sum_before(patches.size());
  std::vector<std::pair<Key, Record>> postings;
  std::vector<Key> keys;
  std::set<std::pair<unsigned, unsigned>> between_zones;
  for (const Face &face : mesh.faces)
    if (face.other_zone || face.is_periodic)
      between_zones.emplace(face.cell, face.number);
  for (const FacePatch &patch : patches) {
    postings.emplace_back(patch.key,
                          post_traces(rules, patch, spaces, fields, nodes,
                                      static_cast<double>(first_side + keys.size()),
                                      between_zones.count({patch.cell, patch.face}) > 0));
    keys.push_back(patch.key);
  }
  const std::vector<std::vector<Record>> sides =
      Directory(postings, mesh.forest.order).look_up(keys);

  std::vector<std::vector<FaceNeighbour>> face_neighbours(mesh.cells.size());
  for (std::size_t i = 0; i < patches.size(); ++i)
    for (const Record &side : sides[i])
      if (side[0] != postings[i].second[0])
        if (FaceNeighbour face_neighbour =
                read_traces(rules, patches[i], spaces, fields, side, nodes);
            !face_neighbour.traces.empty())
          face_neighbours[patches[i].cell].push_back(std::move(face_neighbour));
  return face_neighbours;
}

} // namespace convecta::internal
