// Every rank sees all periodic nodes and pairs them by position. So chains of pairs at edges and
// corners close in the same way everywhere, whatever lies in a rank's ghost layer.
#include "discretization/periodicity.h"

#include "runtime/ranks.h"

#include <algorithm>

namespace convecta::internal {
namespace {

struct Node {
  Place place;
  unsigned number;

  /// A projection on which the nodes of a lattice do not coincide.
  double key() const { return place[0] + M_SQRT1_2 * place[1] + M_1_PI * place[2]; }
};

std::vector<Node> nodes_on(unsigned label, const LocalMesh &mesh,
                           const std::vector<unsigned> &degrees, const NodeNumbers &nodes) {
  std::vector<std::size_t> starts = {0};
  for (const unsigned degree : degrees)
    starts.push_back(starts.back() + (degree > 0 ? n_nodes(mesh.dim, degree) : 0));

  std::vector<double> mine;
  CellMap map;
  for (const Face &face : mesh.faces) {
    const unsigned degree = degrees[face.cell];
    if (degree == 0 || face.other_zone ||
        !Selection{false, {label}, {}}.contains(mesh.face_labels[face.labels]))
      continue;
    auto point = map.map(mesh.shape(face.cell), mesh.rules.nodes(degree, face.number)).begin();
    for (const unsigned i : face_nodes(mesh.dim, degree, face.number)) {
      const Place &x = point++->position;
      mine.insert(mine.end(), {x[0], x[1], x[2], 1.0 * nodes.numbers[starts[face.cell] + i]});
    }
  }
  const std::vector<double> all = ranks::concatenate(mine);
  std::vector<Node> result;
  for (std::size_t i = 0; i < all.size(); i += 4)
    result.push_back({{all[i], all[i + 1], all[i + 2]}, static_cast<unsigned>(all[i + 3])});
  std::sort(result.begin(), result.end(),
            [](const Node &a, const Node &b) { return a.key() < b.key(); });
  return result;
}

/// Sets of node numbers, each known by its least.
class Classes {
public:
  unsigned least(unsigned node) const {
    for (auto link = lower.find(node); link != lower.end(); link = lower.find(node))
      node = link->second;
    return node;
  }

  void join(unsigned a, unsigned b) {
    if (least(a) != least(b))
      lower.insert({std::max(least(a), least(b)), std::min(least(a), least(b))});
  }

  std::map<unsigned, unsigned> lower;
};

/// Joins each node of one side with its translate on the other. False if one has none.
bool match(const std::vector<Node> &from, const std::vector<Node> &to, Classes &classes) {
  if (from.empty() || to.empty())
    return from.empty();
  const double tolerance =
      1e-9 * (distance(from[0].place, from.back().place) + distance(from[0].place, to[0].place));
  for (Node node : from) {
    for (unsigned d = 0; d < 3; ++d)
      node.place[d] += to[0].place[d] - from[0].place[d];
    auto other = std::lower_bound(to.begin(), to.end(), node.key() - 2 * tolerance,
                                  [](const Node &a, double key) { return a.key() < key; });
    other = std::find_if(other, to.end(),
                         [&](const Node &a) { return distance(a.place, node.place) <= tolerance; });
    if (other == to.end())
      return false;
    classes.join(node.number, other->number);
  }
  return true;
}

} // namespace

void join_periodic_nodes(const Model &model, const LocalMesh &mesh,
                         const std::vector<unsigned> &degrees, NodeNumbers &nodes) {
  Classes classes;
  for (const Instance<BoundaryCondition> &condition : model.conditions) {
    if (!condition.needs.is_periodic)
      continue;
    const Selection &sides = condition.needs.boundaries;
    const std::vector<Node> one = nodes_on(sides.labels[0], mesh, degrees, nodes);
    const std::vector<Node> other = nodes_on(sides.labels[1], mesh, degrees, nodes);
    if (sides.labels[0] == sides.labels[1] || !match(one, other, classes) ||
        !match(other, one, classes))
      throw InputError(sides.origin, "One of these boundaries must be a shifted copy of the other, "
                                     "with the same cells and fields.");
  }

  std::vector<unsigned> dropped;
  for (const auto &[node, lower] : classes.lower)
    dropped.push_back(node);
  const auto renumbered = [&](std::size_t node) {
    return node - (std::lower_bound(dropped.begin(), dropped.end(), node) - dropped.begin());
  };
  for (unsigned &number : nodes.numbers)
    number = renumbered(classes.least(number));
  const std::size_t first = ranks::sum_before(nodes.n_owned);
  nodes.n_owned = renumbered(first + nodes.n_owned) - renumbered(first);
}

bool is_periodic(const Model &model, const LocalMesh &mesh, const Face &face) {
  return !face.other_zone &&
         std::any_of(model.conditions.begin(), model.conditions.end(), [&](const auto &condition) {
           return condition.needs.is_periodic &&
                  condition.needs.boundaries.contains(mesh.face_labels[face.labels]);
         });
}

} // namespace convecta::internal
