#include "discretization/contacts.h"

#include "discretization/discretization.h"
#include "runtime/ranks.h"

#include <numeric>

namespace convecta::internal {
namespace {

/// A number that tells the two sides apart, and then for each field its number
/// of nodes, those nodes, and their shapes in the shared order of points.
Record post_traces(PatchRules &rules, const FacePatch &patch, const std::vector<Space> &spaces,
                   const std::set<unsigned> &fields, const std::vector<NodeNumbers> &nodes,
                   double side) {
  const Rule &rule = rules[patch];
  Record record = {side};
  for (const unsigned f : fields) {
    const Space &space = spaces[f];
    if (!space.lives_on(patch.cell)) {
      record.push_back(0);
      continue;
    }
    const std::vector<unsigned> shapes = shapes_on_face(rule, space.basis(patch.cell));
    const ShapeTable &table = rule.table(space.basis(patch.cell));
    record.push_back(static_cast<double>(shapes.size()));
    for (const unsigned i : shapes)
      record.push_back(nodes[f].numbers[space.starts[patch.cell] + i]);
    const std::size_t first = record.size();
    record.resize(first + rule.size() * shapes.size());
    for (unsigned q = 0; q < rule.size(); ++q)
      for (std::size_t k = 0; k < shapes.size(); ++k)
        record[first + rules.shared_position(patch, q) * shapes.size() + k] =
            table.by_sample[q * padded(table.n_shapes) + shapes[k]];
  }
  return record;
}

Contact read_traces(PatchRules &rules, const FacePatch &patch, const std::vector<Space> &spaces,
                    const std::set<unsigned> &fields, const Record &record,
                    std::vector<NodeNumbers> &nodes) {
  Contact contact = {&rules[patch], {}};
  const double *next = &record[1];
  for (const unsigned f : fields) {
    const auto n = static_cast<std::size_t>(*next++);
    if (n > 0 && spaces[f].lives_on(patch.cell)) {
      Trace &trace = contact.traces.emplace_back(Trace{f, nodes[f].outside.size(), n, {}});
      nodes[f].outside.insert(nodes[f].outside.end(), next, next + n);
      for (unsigned q = 0; q < contact.rule->size(); ++q) {
        const double *row = next + n * (1 + rules.shared_position(patch, q));
        trace.shapes.insert(trace.shapes.end(), row, row + n);
      }
    }
    next += n * (1 + contact.rule->size());
  }
  return contact;
}

} // namespace

std::vector<unsigned> shapes_on_face(const Rule &rule, Basis basis) {
  if (!basis.is_modal)
    return face_nodes(rule.dim, basis.degree, rule.face);
  std::vector<unsigned> all(basis.size(rule.dim));
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<std::vector<Contact>> find_contacts(const LocalMesh &mesh, PatchRules &rules,
                                                const std::vector<Space> &spaces,
                                                const std::set<unsigned> &fields,
                                                std::vector<NodeNumbers> &nodes) {
  const std::vector<FacePatch> patches = face_patches(mesh);
  const std::size_t first_side = ranks::sum_before(patches.size());
  std::vector<std::pair<Key, Record>> postings;
  std::vector<Key> keys;
  for (const FacePatch &patch : patches) {
    postings.emplace_back(patch.key, post_traces(rules, patch, spaces, fields, nodes,
                                                 static_cast<double>(first_side + keys.size())));
    keys.push_back(patch.key);
  }
  const std::vector<std::vector<Record>> sides = Directory(postings).look_up(keys);

  std::vector<std::vector<Contact>> contacts(mesh.cells.size());
  for (std::size_t i = 0; i < patches.size(); ++i)
    for (const Record &side : sides[i])
      if (side[0] != postings[i].second[0])
        if (Contact contact = read_traces(rules, patches[i], spaces, fields, side, nodes);
            !contact.traces.empty())
          contacts[patches[i].cell].push_back(std::move(contact));
  return contacts;
}

} // namespace convecta::internal
