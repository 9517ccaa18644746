#include "fe/distant_nodes.h"

#include "fe/discretization.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

Combination masters_of(const NodeNumbers &numbers, std::size_t node) {
  const unsigned number = numbers.numbers[node];
  return number < NodeNumbers::first_derived ? Combination{{number, 1}}
                                             : numbers.derived[number - NodeNumbers::first_derived];
}

void send_combination(const Combination &terms, std::vector<double> &sent) {
  sent.push_back(static_cast<double>(terms.size()));
  for (const Term &term : terms)
    sent.insert(sent.end(), {1.0 * term.master, term.weight});
}

/// Its masters become places in `outside`.
Combination received_combination(const double *&next, std::vector<unsigned> &outside) {
  Combination terms(static_cast<std::size_t>(*next++));
  for (Term &term : terms) {
    term = {static_cast<unsigned>(outside.size()), next[1]};
    outside.push_back(static_cast<unsigned>(next[0]));
    next += 2;
  }
  return terms;
}

/// A modal field has no nodes on a face. Its first coefficient shows which part it belongs to.
std::vector<unsigned> nodes_on(const LocalMesh &mesh, const Space &space, const Face &face) {
  if (space.n_components == 0 || !space.lives_on(face.cell) || space.is_global || space.has_edges())
    return {};
  return space.is_modal ? std::vector<unsigned>{0}
                        : face_nodes(mesh.dim, space.degrees[face.cell], face.number);
}

DistantNodes::Tie gather_tie(const LocalMesh &mesh, const Requests &requests,
                             const std::vector<Space> &spaces, std::vector<NodeNumbers> &numbers) {
  const Selection &boundaries = requests.boundaries;
  DistantNodes::Tie tie;
  std::vector<double> sent;
  for (unsigned index = 0; index < mesh.faces.size(); ++index) {
    const Face &face = mesh.faces[index];
    const LabelSet &labels = mesh.face_labels[face.labels];
    const bool is_surface = requests.facing
                                ? spaces[requests.facing_displacement].lives_on(face.cell)
                                : !face.other_zone;
    if (!is_surface || face.is_periodic || !boundaries.contains(labels))
      continue;
    tie.own_faces.push_back(index);
    sent.push_back(std::count(labels.begin(), labels.end(), boundaries.labels[0]) > 0 ? 0 : 1);
    for (unsigned f = 0; f < spaces.size(); ++f) {
      // A multiplier, such as a pressure, is not tied, but has one level on both sides.
      const bool is_joined = spaces[f].options.is_multiplier ||
                             std::count(requests.targets.begin(), requests.targets.end(), f) > 0;
      const std::vector<unsigned> nodes =
          is_joined ? nodes_on(mesh, spaces[f], face) : std::vector<unsigned>();
      sent.push_back(static_cast<double>(nodes.size()));
      for (const unsigned i : nodes)
        send_combination(masters_of(numbers[f], spaces[f].starts[face.cell] + i), sent);
    }
  }
  const std::vector<double> all = ranks::concatenate(sent);
  std::array<bool, 2> has_faces = {};
  for (const double *next = all.data(); next != all.data() + all.size();) {
    DistantNodes::TiedFace &face = tie.faces.emplace_back();
    face.side = static_cast<unsigned>(*next++);
    has_faces[face.side] = true;
    for (NodeNumbers &of_field : numbers)
      for (Combination &node : face.nodes.emplace_back(static_cast<std::size_t>(*next++)))
        node = received_combination(next, of_field.outside);
  }
  if (requests.is_tie && (!has_faces[0] || !has_faces[1]))
    throw InputError(boundaries.origin, "Each of the two needs outer faces of its own. Bodies that "
                                        "share their nodes need no tie.");
  return tie;
}

/// Of the cells that hold the place, the first of the first rank counts.
Combination gather_point(const LocalMesh &mesh, const Space &space, const Coordinates &at,
                         NodeNumbers &numbers, const Origin &origin) {
  const Place place = {at[0], at[1], at[2]};
  std::vector<double> sent;
  CellMap map;
  for (unsigned cell = 0; sent.empty() && cell < mesh.cells.size(); ++cell) {
    const std::optional<Place> point =
        space.lives_on(cell) ? map.locate(mesh.shape(cell), place) : std::nullopt;
    if (!point)
      continue;
    const Rule rule(mesh.dim, *point);
    Combination terms;
    for (unsigned i = 0; i < space.n_nodes(cell); ++i)
      for (const Term &term : masters_of(numbers, space.starts[cell] + i))
        terms.push_back({term.master, term.weight * rule.table(space.basis(cell)).by_sample[i]});
    send_combination(terms, sent);
  }
  const std::vector<double> all = ranks::concatenate(sent);
  if (all.empty())
    throw InputError(origin, "The point " + describe(place, mesh.dim) + " lies outside its field.");
  const double *next = all.data();
  return received_combination(next, numbers.outside);
}

} // namespace

DistantNodes::DistantNodes(const LocalMesh &mesh, const PluginSet &plugins,
                           const std::vector<Space> &spaces, std::vector<NodeNumbers> &numbers) {
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    if (condition.requests.is_tie)
      ties.push_back(gather_tie(mesh, condition.requests, spaces, numbers));
    else if (condition.requests.facing)
      facings.push_back(gather_tie(mesh, condition.requests, spaces, numbers));
  for (const Instance<Physics> &instance : plugins.physics)
    for (const Requests::PointConstraint &constraint : instance.requests.point_constraints)
      for (const auto &[component, place, weight] : constraint.terms) {
        const unsigned f = component.field;
        if (!spaces[f].is_continuous())
          throw InputError(instance.requests.origin,
                           in_quotes(plugins.fields[f].name) + " is not continuous.");
        points.emplace_back(
            f, gather_point(mesh, spaces[f], place, numbers[f], instance.requests.origin));
      }
}

void DistantNodes::resolve(const std::vector<Space> &spaces) {
  const auto translate = [&](unsigned field, Combination &terms) {
    for (Term &term : terms)
      term.master = spaces[field].outside_nodes[term.master];
  };
  for (std::vector<Tie> *all : {&ties, &facings})
    for (Tie &tie : *all)
      for (TiedFace &face : tie.faces)
        for (unsigned f = 0; f < spaces.size(); ++f)
          for (Combination &node : face.nodes[f])
            translate(f, node);
  for (auto &[field, terms] : points)
    translate(field, terms);
}

} // namespace convecta::internal
