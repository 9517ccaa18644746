#include "fe/discretization.h"

#include "fe/cuts.h"
#include "fe/edge_elements.h"
#include "fe/simplex_numbering.h"
#include "plugins/point_scratch.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>
#include <numeric>

namespace convecta::internal {
namespace {

void require_cells_for_physics(const LocalMesh &mesh, const PluginSet &plugins,
                               const PointScratches &scratches) {
  for (const Instance<Physics> &instance : plugins.physics) {
    bool acts = false;
    for (unsigned z = 0; z < scratches.size(); ++z)
      acts |= scratches[z].zone.admits(instance.requests);
    if (!ranks::any(acts))
      throw InputError(instance.requests.regions.origin,
                       "These regions have no cell with all the fields that this model needs.");
    if (instance.requests.uses_reduced_quadrature && mesh.has_native_simplices)
      throw InputError(instance.requests.origin, refusal("native simplices", "reduced quadrature"));
  }
}

void require_cells_for_materials(const PluginSet &plugins, const PointScratches &scratches) {
  for (const Material &material : plugins.materials) {
    bool is_used = false;
    for (unsigned z = 0; z < scratches.size(); ++z)
      is_used |= scratches[z].zone.material == &material;
    if (!ranks::any(is_used))
      throw InputError(material.regions.origin, "These regions hold the centre of no cell.");
  }
}

void require_cells_that_may_die(const LocalMesh &mesh, const PluginSet &plugins) {
  const bool has_joints =
      std::any_of(plugins.conditions.begin(), plugins.conditions.end(),
                  [](const auto &one) { return one.requests.is_periodic || one.requests.is_tie; });
  for (const Requests *remover : plugins.removers())
    if (mesh.has_native_simplices || has_joints)
      throw InputError(remover->origin,
                       refusal("element death", "native simplices, periodic pair or tie"));
}

std::vector<char> cells_of(const LocalMesh &mesh, const PointScratches &scratches,
                           const PluginSet &plugins, unsigned field) {
  const FieldInfo &info = plugins.fields[field];
  // Where cells die, faces come and go.
  const bool is_everywhere =
      info.is_shared_global || (info.global_to != nullptr && !plugins.removers().empty());
  const Requests *owner = info.global_to != nullptr ? info.global_to : info.multiplier_in;
  const bool is_on_faces = owner != nullptr && owner->is_condition && !is_everywhere;
  std::vector<char> lives(mesh.cells.size(), is_on_faces ? 0 : 1);
  // The pieces of a native simplex all have a field, or none has.
  if (is_on_faces && info.multiplier_in != nullptr && mesh.has_native_simplices)
    lives.assign(lives.size(), 1);
  for (const Face &face : mesh.faces)
    if (is_on_faces && owner->boundaries.contains(mesh.face_labels[face.labels]))
      lives[face.cell] = 1;
  for (unsigned cell = 0; cell < lives.size(); ++cell)
    lives[cell] &= scratches[mesh.cells[cell].zone].zone.has_field[field];
  return lives;
}

void require_both_periodic_sides(const LocalMesh &mesh, const std::vector<char> &lives,
                                 const FieldInfo &info) {
  const auto entity = [&](const Face &face) {
    return mesh.topology.part(face.cell, face_part(mesh.dim, face.number)).entity;
  };
  std::vector<double> on_both_sides(mesh.topology.keys.size(), 1);
  for (const Face &face : mesh.faces)
    if (face.is_periodic && lives[face.cell] == 0)
      on_both_sides[entity(face)] = 0;
  mesh.topology.take_least(on_both_sides);
  if (ranks::any(std::any_of(mesh.faces.begin(), mesh.faces.end(), [&](const Face &face) {
        return lives[face.cell] != 0 && on_both_sides[entity(face)] == 0;
      })))
    throw InputError(info.origin, "The field " + in_quotes(info.name) +
                                      " lives on only one side of a periodic boundary.");
}

/// The discontinuous unknowns of the plugins that have terms on faces, and the fields that are cut
/// or convected.
std::set<unsigned> fields_with_contacts(const PluginSet &plugins) {
  std::set<unsigned> fields;
  for (const Instance<Physics> &instance : plugins.physics)
    for (const unsigned f : instance.requests.unknowns)
      if (instance.requests.uses_faces && plugins.fields[f].options.element != Element::continuous)
        fields.insert(f);
  for (unsigned f = 0; f < plugins.fields.size(); ++f)
    if (is_cut(plugins, f) || plugins.fields[f].advection)
      fields.insert(f);
  return fields;
}

void require_faces_for_cuts(const PluginSet &plugins,
                            const std::vector<std::vector<FaceNeighbour>> &face_neighbours) {
  unsigned found = 0;
  for (const std::vector<FaceNeighbour> &of_cell : face_neighbours)
    for (const FaceNeighbour &face_neighbour : of_cell)
      found |= face_neighbour.cuts;
  for (const Instance<Physics> &instance : plugins.physics)
    if (const auto &cut = instance.requests.cut; cut && !ranks::any((found & cut->bit) != 0))
      throw InputError(cut->side.origin, "These regions touch no other that has the field " +
                                             in_quotes(plugins.fields[cut->field].name) + ".");
}

/// See BoundarySetup::separate_tagged.
std::vector<const Selection *> interfaces_of(const LocalMesh &mesh, const PluginSet &plugins,
                                             const PointScratches &scratches, unsigned field) {
  const FieldInfo &info = plugins.fields[field];
  std::vector<const Selection *> interfaces;
  for (const Instance<BoundaryCondition> &condition : plugins.conditions) {
    const Requests &own = condition.requests;
    const auto is_tagged = [&](const std::string &tag) { return info.tags.count(tag) > 0; };
    const auto lies_between = [&](const Face &face) {
      return face.other_zone && !face.is_embedded &&
             own.boundaries.contains(mesh.face_labels[face.labels]) &&
             scratches[mesh.cells[face.cell].zone].zone.has_field[field] != 0 &&
             scratches[*face.other_zone].zone.has_field[field] != 0;
    };
    if (own.boundaries.all ||
        std::none_of(own.separated_tags.begin(), own.separated_tags.end(), is_tagged) ||
        !ranks::any(std::any_of(mesh.faces.begin(), mesh.faces.end(), lies_between)))
      continue;
    if (mesh.has_native_simplices && info.options.is_multiplier)
      throw InputError(own.origin, refusal("native simplices", "jump of a continuous field"));
    if (!mesh.has_native_simplices)
      interfaces.push_back(&own.boundaries);
  }
  return interfaces;
}

NodeNumbers number_by_cell(const Space &space) {
  NodeNumbers nodes = {space.starts.back(), std::vector<unsigned>(space.starts.back())};
  if (space.is_global) {
    const double owner = ranks::min(nodes.numbers.empty() ? ranks::count() : ranks::mine());
    nodes.n_owned = owner == ranks::mine() ? 1 : 0;
  } else {
    std::iota(nodes.numbers.begin(), nodes.numbers.end(), ranks::sum_before(nodes.n_owned));
  }
  return nodes;
}

} // namespace

boost::iterator_range<const ExtraNode *> Space::extras_on(unsigned cell) const {
  return std::equal_range(extras.data(), extras.data() + extras.size(), ExtraNode{cell, 0, {}},
                          [](const ExtraNode &a, const ExtraNode &b) { return a.cell < b.cell; });
}

Discretization::Discretization(const Mesh &distributed_mesh, const PluginSet &plugins,
                               unsigned extra_degree)
    : mesh(distributed_mesh.snapshot(extra_degree)), spaces(plugins.fields.size()) {
  const PointScratches scratches(plugins, mesh.zones);
  const bool is_whole = distributed_mesh.dead_cells.empty();
  if (is_whole) {
    require_cells_for_physics(mesh, plugins, scratches);
    require_cells_for_materials(plugins, scratches);
    require_cells_that_may_die(mesh, plugins);
  }

  std::vector<NodeNumbers> nodes(spaces.size());
  for (unsigned f = 0; f < spaces.size(); ++f) {
    Space &space = spaces[f];
    space.n_components = plugins.n_components(f);
    const FieldInfo &info = plugins.fields[f];
    space.options = info.options;
    space.is_global = info.global_to != nullptr;
    space.is_modal = space.is_global || info.options.element == Element::total_degree;
    space.is_tensor = info.kind > FieldKind::vector;
    space.is_cut = is_cut(plugins, f) || info.flux_of;
    if (space.is_cut)
      space.sides = sides_of(mesh, plugins, f);
    if (const auto interfaces = space.is_continuous() ? interfaces_of(mesh, plugins, scratches, f)
                                                      : std::vector<const Selection *>();
        !space.is_cut && !interfaces.empty()) {
      space.sides = sides_between(mesh, interfaces);
      space.is_cut = space.jumps_between_materials = true;
    }
    if (!space.is_cut && info.options.jumps_with != nullptr && space.is_continuous() &&
        !mesh.has_native_simplices) {
      space.sides = sides_by_property(mesh, plugins, info.options.jumps_with);
      space.is_cut = space.jumps_between_materials = ranks::any(!space.sides.empty());
    }
    space.starts = {0};
    const std::vector<char> lives = cells_of(mesh, scratches, plugins, f);
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      space.degrees.push_back(
          lives[c] == 0 || space.is_global ? 0 : mesh.cells[c].degree + info.options.degree_offset);
      space.starts.push_back(space.starts.back() +
                             (lives[c] != 0 ? space.basis(c).size(mesh.dim) : 0));
    }
    if (space.n_components > 0 && space.is_continuous() && info.multiplier_in == nullptr)
      require_both_periodic_sides(mesh, lives, info);
    if (space.n_components > 0 && mesh.has_native_simplices && !space.is_global)
      nodes[f] = number_simplex_nodes(mesh, space, info);
    else if (space.has_edges())
      nodes[f] = number_edges(mesh.topology, space);
    else if (!space.is_continuous())
      nodes[f] = number_by_cell(space);
    else if (space.n_components > 0)
      nodes[f] = number_nodes(mesh.topology, space.degrees, space.sides, space);
  }
  face_neighbours.resize(mesh.cells.size());
  if (const std::set<unsigned> fields = fields_with_contacts(plugins); !fields.empty())
    face_neighbours = find_contacts(mesh, patch_rules.emplace(mesh), spaces, fields, nodes);
  if (is_whole)
    require_faces_for_cuts(plugins, face_neighbours);
  distant_nodes = {mesh, plugins, spaces, nodes};
  number_unknowns(nodes);
  distant_nodes.resolve(spaces);
}

Discretization::Discretization(const Discretization &fine, const PluginSet &plugins,
                               const FieldSet &fields)
    : mesh(fine.mesh), spaces(fields.size()), face_neighbours(mesh.cells.size()) {
  std::vector<NodeNumbers> nodes(spaces.size());
  for (unsigned f = 0; f < spaces.size(); ++f) {
    const Space &original = fine.spaces[f];
    Space &space = spaces[f];
    space.n_components = fields[f] != 0 ? original.n_components : 0;
    space.options.is_multiplier = original.options.is_multiplier;
    space.is_modal = space.is_global = original.is_global;
    space.is_cut = original.is_cut;
    space.sides = original.sides;
    space.starts = {0};
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      const bool lives = space.n_components > 0 && original.lives_on(c);
      space.degrees.push_back(lives && !space.is_global ? 1 : 0);
      space.starts.push_back(space.starts.back() + (lives ? space.basis(c).size(mesh.dim) : 0));
    }
    if (space.n_components > 0)
      nodes[f] = space.is_global ? number_by_cell(space)
                 : mesh.has_native_simplices
                     ? number_simplex_nodes(mesh, space, plugins.fields[f])
                     : number_nodes(mesh.topology, space.degrees, space.sides, space);
  }
  number_unknowns(nodes);
}

Values Discretization::per_unknown(const std::vector<double> &values) const {
  Values result(field_of.size());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = values[field_of[i]];
  return result;
}

std::size_t Discretization::unknowns_after(const std::vector<Change> &changes) const {
  std::vector<Leaf> leaves;
  std::vector<unsigned> sources;
  for (unsigned cell = 0; cell < changes.size(); ++cell) {
    for (const Leaf &leaf : successors(mesh.dim, mesh.cells[cell], changes[cell]))
      leaves.push_back(leaf);
    sources.resize(leaves.size(), cell);
  }
  const Topology topology(mesh.forest, leaves);
  std::size_t own = 0, global = 0;
  for (const Space &space : spaces) {
    global += space.is_global ? 1 : 0;
    if (space.is_global || space.n_components == 0)
      continue;
    std::vector<unsigned> degrees(leaves.size()), sides(leaves.size());
    for (std::size_t i = 0; i < leaves.size(); ++i)
      if (space.lives_on(sources[i])) {
        sides[i] = space.is_cut ? space.sides[sources[i]] : 0;
        degrees[i] = leaves[i].degree + space.options.degree_offset;
        own += space.is_continuous()
                   ? 0
                   : space.n_components * Basis(degrees[i], space.is_modal).size(mesh.dim);
      }
    own += space.is_continuous() ? space.n_components * count_nodes(topology, degrees, sides, space)
                                 : 0;
  }
  return global + std::lround(ranks::sum(static_cast<double>(own)));
}

void Discretization::number_unknowns(std::vector<NodeNumbers> &nodes) {
  const std::size_t n_fields = spaces.size(), n_ranks = ranks::count(), me = ranks::mine();
  std::vector<double> my_counts(n_fields);
  for (std::size_t f = 0; f < n_fields; ++f)
    my_counts[f] = static_cast<double>(nodes[f].n_owned);
  const std::vector<double> counts = ranks::concatenate(my_counts);

  // Both by field and rank.
  std::vector<std::vector<std::size_t>> first_node(n_fields, {0}), first_unknown(n_fields);
  std::size_t total = 0, n_owned = 0;
  for (std::size_t rank = 0; rank < n_ranks; ++rank)
    for (std::size_t f = 0; f < n_fields; ++f) {
      const auto count = static_cast<std::size_t>(counts[rank * n_fields + f]);
      first_node[f].push_back(first_node[f].back() + count);
      first_unknown[f].push_back(total);
      total += count * spaces[f].group_size();
      if (rank == me) {
        spaces[f].first_owned = n_owned;
        n_owned += spaces[f].n_owned = count * spaces[f].group_size();
      }
    }
  if (total >= std::numeric_limits<int>::max())
    throw RunError("The case has more than 2^31 unknowns.");

  std::vector<unsigned> ghosts;
  for (std::size_t f = 0; f < n_fields; ++f)
    for_each_number(nodes[f], [&](unsigned &number) {
      const std::vector<std::size_t> &firsts = first_node[f];
      const std::size_t owner =
          std::upper_bound(firsts.begin(), firsts.end(), number) - firsts.begin() - 1;
      number = first_unknown[f][owner] + (number - firsts[owner]) * spaces[f].group_size();
      for (unsigned c = 0; owner != me && c < spaces[f].group_size(); ++c)
        ghosts.push_back(number + c);
    });
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  unknown_layout = std::make_unique<Layout>(n_owned, std::move(ghosts));
  for (unsigned f = 0; f < n_fields; ++f)
    take_nodes(f, nodes[f]);
}

/// From the global indices of first components.
void Discretization::take_nodes(unsigned field, NodeNumbers &nodes) {
  Space &space = spaces[field];
  field_of.resize(layout().size() + nodes.derived.size() * space.n_components, field);
  component_of.resize(field_of.size());
  for_each_number(nodes, [&](unsigned &number) {
    number = layout().local(number);
    for (unsigned c = 0; c < space.group_size(); ++c) {
      field_of[number + c] = field;
      component_of[number + c] = c;
    }
  });
  if (space.has_edges()) {
    derive_from_edges(nodes.numbers, space, *unknown_layout);
    field_of.resize(layout().size(), field);
    component_of.resize(layout().size());
    return;
  }
  for (unsigned &number : nodes.numbers)
    if (number >= NodeNumbers::first_derived)
      number = layout().size() + (number - NodeNumbers::first_derived) * space.n_components;
  for (Combination &combination : nodes.derived)
    for (unsigned c = 0; c < space.n_components; ++c) {
      component_of[layout().size()] = c;
      unknown_layout->derived.push_back(combination);
      for (Term &term : combination)
        ++term.master;
    }
  space.first_components = std::move(nodes.numbers);
  space.extras = std::move(nodes.extras);
  space.outside_nodes = std::move(nodes.outside);
}

} // namespace convecta::internal
