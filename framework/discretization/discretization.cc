#include "discretization/discretization.h"

#include "discretization/periodicity.h"
#include "plugins/site.h"
#include "runtime/ranks.h"

#include <algorithm>
#include <numeric>

namespace convecta::internal {
namespace {

void require_cells_for_physics(const Model &model, const Sites &sites) {
  for (const Instance<Physics> &instance : model.physics) {
    bool acts = false;
    for (unsigned z = 0; z < sites.size(); ++z)
      acts |= sites[z].zone.admits(instance.needs);
    if (!ranks::any(acts))
      throw InputError(instance.needs.regions.origin,
                       "These regions have no cell with all the fields that this model needs.");
  }
}

void require_cells_for_materials(const Model &model, const Sites &sites) {
  for (const Material &material : model.materials) {
    bool is_used = false;
    for (unsigned z = 0; z < sites.size(); ++z)
      is_used |= sites[z].zone.material == &material;
    if (!ranks::any(is_used))
      throw InputError(material.regions.origin, "These regions hold the centre of no cell.");
  }
}

std::vector<char> cells_of(const LocalMesh &mesh, const Sites &sites, const FieldInfo &info,
                           unsigned field) {
  std::vector<char> lives(mesh.cells.size(), info.global_to == nullptr ? 1 : 0);
  for (const Face &face : mesh.faces)
    if (info.global_to != nullptr &&
        info.global_to->boundaries.contains(mesh.face_labels[face.labels]))
      lives[face.cell] = 1;
  for (unsigned cell = 0; cell < lives.size(); ++cell)
    lives[cell] &= sites[mesh.cells[cell].zone].zone.has_field[field];
  return lives;
}

NodeNumbers number_modes(const Space &space) {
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

Discretization::Discretization(const Mesh &distributed_mesh, const Model &model)
    : mesh(distributed_mesh.snapshot()), spaces(model.fields.size()) {
  const Sites sites(model, mesh.zones);
  require_cells_for_physics(model, sites);
  require_cells_for_materials(model, sites);

  std::vector<NodeNumbers> nodes(spaces.size());
  for (unsigned f = 0; f < spaces.size(); ++f) {
    Space &space = spaces[f];
    space.n_components = model.n_components(f);
    const FieldInfo &info = model.fields[f];
    space.options = info.options;
    space.is_global = info.global_to != nullptr;
    space.is_modal = space.is_global || info.options.is_discontinuous;
    space.starts = {0};
    const std::vector<char> lives = cells_of(mesh, sites, info, f);
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      space.degrees.push_back(
          lives[c] == 0 || space.is_global ? 0 : mesh.cells[c].degree + info.options.degree_offset);
      space.starts.push_back(space.starts.back() +
                             (lives[c] != 0 ? space.basis(c).size(mesh.dim) : 0));
    }
    if (space.is_modal) {
      nodes[f] = number_modes(space);
    } else if (space.n_components > 0) {
      nodes[f] = distributed_mesh.number_nodes(space.degrees);
      join_periodic_nodes(model, mesh, space.degrees, nodes[f]);
    }
  }
  number_unknowns(nodes);
  for (const Face &face : mesh.faces)
    face_is_periodic.push_back(static_cast<char>(is_periodic(model, mesh, face)));
}

Values Discretization::per_unknown(const std::vector<double> &values) const {
  Values result(field_of.size());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = values[field_of[i]];
  return result;
}

void Discretization::number_unknowns(const std::vector<NodeNumbers> &nodes) {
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
      total += count * spaces[f].n_components;
      n_owned += rank == me ? count * spaces[f].n_components : 0;
    }
  if (total >= std::numeric_limits<int>::max())
    throw RunError("The case has more than 2^31 unknowns.");

  std::vector<unsigned> ghosts;
  for (std::size_t f = 0; f < n_fields; ++f)
    for (const unsigned node : nodes[f].numbers) {
      const std::vector<std::size_t> &firsts = first_node[f];
      const std::size_t owner =
          std::upper_bound(firsts.begin(), firsts.end(), node) - firsts.begin() - 1;
      const unsigned index =
          first_unknown[f][owner] + (node - firsts[owner]) * spaces[f].n_components;
      spaces[f].first_components.push_back(index);
      for (unsigned c = 0; owner != me && c < spaces[f].n_components; ++c)
        ghosts.push_back(index + c);
    }
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  unknown_layout = std::make_unique<Layout>(n_owned, std::move(ghosts));

  field_of.resize(layout().size());
  component_of.resize(layout().size());
  for (std::size_t f = 0; f < n_fields; ++f)
    for (unsigned &index : spaces[f].first_components) {
      index = layout().local(index);
      for (unsigned c = 0; c < spaces[f].n_components; ++c) {
        field_of[index + c] = f;
        component_of[index + c] = c;
      }
    }
}

} // namespace convecta::internal
