#include "mesh/mesh.h"

#include "mesh/curved_boundaries.h"
#include "mesh/measures.h"
#include "mesh/periodicity.h"
#include "mesh/resampling.h"
#include "plugins/plugin_input.h"
#include "plugins/registry.h"

#include <convecta/advanced/invariant.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

unsigned index_in(std::vector<LabelSet> &sets, const LabelSet &labels) {
  const std::size_t index = std::find(sets.begin(), sets.end(), labels) - sets.begin();
  if (index == sets.size())
    sets.push_back(labels);
  return index;
}

/// A cell's matrix costs the square of its nodes, and its points their number. This lies between.
unsigned cell_cost(unsigned dim, unsigned degree) {
  return std::lround(std::pow(n_nodes(dim, degree), 1.5));
}

std::unique_ptr<MeshGenerator> read_generator(Reader &reader, PluginSet &context) {
  const std::string name =
      Parameters(reader).text("Generator", "The plugin that makes the coarse mesh.", "box");
  Requests requests;
  return downcast<MeshGenerator>(
      construct(named_plugin(MeshGenerator::kind, name, reader.origin_of("Generator")), reader,
                context, requests));
}

} // namespace

std::vector<Leaf> successors(unsigned dim, const Leaf &leaf, const Change &change) {
  std::vector<Leaf> result;
  if (change.step == 0 || (change.step < 0 && leaf.id.child_number() == 0))
    result.push_back({change.step == 0 ? leaf.id : leaf.id.parent(), change.degree});
  for (unsigned child = 0; change.step > 0 && child < (1U << dim); ++child)
    result.push_back({leaf.id.child(child), change.degree});
  return result;
}

Mesh::Mesh(Reader reader, PluginSet &context)
    : settings(static_cast<ProblemSettings &>(context)), transform(reader, settings.dimension) {
  Parameters in(reader);
  const std::string path = reader.path("File", "A mesh file, or a Gmsh script.", "");
  if (!path.empty() && in.is_set("Generator"))
    in.reject("Generator", "Give either a File or a Generator.");
  std::unique_ptr<MeshGenerator> generator =
      path.empty() ? read_generator(reader, context) : nullptr;
  const std::unique_ptr<MeshReader> format = path.empty() ? nullptr : read_format(reader);
  const double scale =
      path.empty() ? 1 : in.number("Scale", "", "A factor on the file's coordinates.", 1, positive);
  base_level = in.integer("Global refinements", "How often all cells are halved.", 0, non_negative);
  const bool is_native = in.choice("Simplices",
                                   "Whether fields are polynomials on the pieces of a file's "
                                   "triangles or tetrahedra, or on the whole.",
                                   {"split", "native"}) == "native";
  Section &region_section = reader.section.enter("Regions"),
          &boundary_section = reader.section.enter("Boundaries");
  Section &curve_section = reader.section.enter("Curved boundaries");
  region_section.read_all();
  boundary_section.read_all();
  reader.section.reject_unread(false);

  std::optional<ImportedMesh> imported = import(path, format.get(), scale, reader);
  if (is_native)
    keep_simplices(in, imported, curve_section.is_given);
  if (imported)
    generator = generator_of(*imported);
  try {
    triangulation = Triangulation::generate(settings.dimension, *generator);
  } catch (const InputError &) {
    throw;
  } catch (const std::exception &error) {
    throw InputError(reader.section.origin, error.what());
  }
  if (n_cells() == 0)
    throw InputError(reader.section.origin, "The generator made no cells.");
  require_room(reader);
  plant_trees();

  const std::map<std::string, unsigned> generator_names = generator->boundary_names();
  geometry.emplace(*triangulation, settings.dimension, std::move(imported));
  regions.emplace(geometry->region_tags(), region_section, reader.scope);
  boundaries.emplace(geometry->boundary_tags(generator_names), boundary_section, reader.scope);
  curve_boundaries(curve_section, context, *boundaries, transform, *trees, *geometry);
}

Mesh::Mesh(const Mesh &before, RemadeMesh cells)
    : base_level(0), remade(std::move(cells)), settings(before.settings),
      transform(settings.dimension), first_fingerprint(before.fingerprint()) {
  std::optional<ImportedMesh> imported(std::in_place, remade.value().file(), 1);
  if (!before.simplices.empty())
    simplices = imported->pieces;
  triangulation = Triangulation::generate(settings.dimension, *generator_of(*imported));
  plant_trees();
  geometry.emplace(*triangulation, settings.dimension, std::move(imported));
  regions.emplace(geometry->region_tags(), before.regions->names);
  boundaries.emplace(geometry->boundary_tags({}), before.boundaries->names);
}

void Mesh::plant_trees() {
  trees.emplace(settings.dimension, triangulation->tree_vertices());
  trees->order = triangulation->tree_order();
  for (const CellId &id : triangulation->own_cells())
    own_leaves.push_back({id, settings.degree});
}

std::optional<ImportedMesh> Mesh::import(const std::string &path, const MeshReader *format,
                                         double scale, const Reader &reader) {
  if (path.empty())
    return std::nullopt;
  ImportedMesh imported(read_mesh_file(path, format, reader.scope, reader.origin_of("File")),
                        scale);
  if (imported.dim != settings.dimension)
    throw InputError(reader.origin_of("File"),
                     formatted("This mesh has %u dimensions, and the case %u.", imported.dim,
                               settings.dimension));
  notes = imported.notes;
  warnings = imported.warnings;
  return imported;
}

void Mesh::keep_simplices(Parameters &in, const std::optional<ImportedMesh> &imported,
                          bool is_curved) {
  if (!imported || !imported->has_only_simplices)
    in.reject("Simplices", "Native cells need a File with only triangles, or only tetrahedra. Mend "
                           "that, or let them be split.");
  const auto exclude = [&](bool is_there, const std::string &feature) {
    if (is_there)
      in.reject("Simplices", refusal("native simplices", feature));
  };
  exclude(settings.degree > 2, "Degree above 2");
  exclude(base_level > 0, "Global refinements");
  exclude(settings.is_adaptive, "Adaptivity");
  exclude(is_curved, "Curved boundaries");
  simplices = imported.value().pieces;
  notes.erase(std::remove_if(notes.begin(), notes.end(),
                             [](const std::string &note) {
                               return note.find(" are split into ") != std::string::npos;
                             }),
              notes.end());
}

/// The least that a run needs is the matrix of one scalar field, at 12 bytes for each entry.
void Mesh::require_room(Reader &reader) const {
  const double p = settings.degree,
               n_nodes = static_cast<double>(n_cells()) *
                         std::pow(std::pow(2.0, base_level) * p, settings.dimension);
  if (n_nodes > 2e9)
    Parameters(reader).reject("Global refinements", "This gives more than 2e9 nodes.");
  const double needed = n_nodes * (200 + 12 * std::pow(p + 2, settings.dimension)),
               present = ranks::memory();
  if (needed > present)
    Parameters(reader).reject("Global refinements",
                              formatted("This gives %.2g nodes, which need at least %.0f GB. The "
                                        "machines of this run have %.0f GB.",
                                        n_nodes, needed / 1e9, present / 1e9));
}

void Mesh::join_periodic_boundaries(const PluginSet &plugins) {
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    if (condition.requests.is_periodic) {
      periodic_boundaries.push_back(condition.requests.boundaries);
      join_shifted_copies(condition.requests.boundaries, *geometry, transform, *boundaries, *trees);
    }
}

void Mesh::refine() {
  change(std::vector<Change>(own_leaves.size(), {1, settings.degree}));
  ++uniform_level;
}

void Mesh::change(const std::vector<Change> &changes) {
  CONVECTA_INVARIANT(changes.size() == own_leaves.size(), "each leaf has one change");
  std::vector<int> steps;
  std::vector<unsigned> weights;
  std::vector<std::pair<Key, Record>> degrees;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    steps.push_back(changes[i].step);
    weights.push_back(cell_cost(settings.dimension, changes[i].degree));
    for (const Leaf &leaf : successors(settings.dimension, own_leaves[i], changes[i]))
      degrees.push_back({leaf.id.key(), {1.0 * leaf.degree}});
  }
  triangulation->change(steps, weights);

  own_leaves.clear();
  std::vector<Key> keys;
  for (const CellId &id : triangulation->own_cells()) {
    own_leaves.push_back({id, 0});
    keys.push_back(id.key());
  }
  const std::vector<std::vector<Record>> found = Directory(degrees, trees->order).look_up(keys);
  ranks::together([&] {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (found[i].size() != 1)
        throw RunError("The mesh did not change as it was planned to.");
      own_leaves[i].degree = static_cast<unsigned>(found[i][0][0]);
    }
  });
}

/// An adaptive mesh takes its shape from the highest degree, whatever that of the fields is.
Mesh::BaseCell Mesh::base_cell(const CellId &id, LocalMesh &mesh) const {
  const unsigned degree = settings.is_adaptive ? highest_degree : settings.degree;
  const auto zone_of = [&](const RawCell::Spot &cell) {
    return index_in(mesh.zones, dead_cells.count(cell.cell.key()) > 0
                                    ? LabelSet{dead_label}
                                    : regions->labels(transform(cell.centre), cell.id));
  };
  RawCell raw = geometry->cell(id, degree);
  BaseCell base = {id, zone_of(raw.self), {}, degree, std::move(raw.coordinates)};
  transform.apply(degree, base.coordinates.data());
  if (settings.is_adaptive)
    base.degree = lower_degree(mesh.dim, degree, base.coordinates);

  for (unsigned number = 0; number < 2 * mesh.dim; ++number) {
    std::optional<unsigned> other_zone;
    if (raw.neighbours[number])
      other_zone = zone_of(*raw.neighbours[number]);
    const bool is_embedded = other_zone == base.zone;
    if (is_embedded && !raw.is_front[number])
      continue;
    const Place centre = transform(raw.faces[number].centre);
    const LabelSet labels = face_labels(raw, number, other_zone.has_value());
    const bool is_periodic = !other_zone && trees->is_joined(id.tree, number);
    for (const Selection &sides : periodic_boundaries)
      if (!other_zone && !is_periodic && sides.contains(labels))
        throw InputError(sides.origin, "Periodic boundaries must consist of whole faces of the "
                                       "mesh before its Global refinements.");
    base.faces.push_back({0, static_cast<int>(number), index_in(mesh.face_labels, labels),
                          other_zone, centre, is_periodic, is_embedded});
  }
  return base;
}

/// A face that a dead cell has left bare keeps any names that it had before.
LabelSet Mesh::face_labels(const RawCell &raw, unsigned number, bool is_inner) const {
  LabelSet labels =
      boundaries->labels(transform(raw.faces[number].centre), raw.faces[number].id, is_inner);
  const std::optional<RawCell::Spot> &next = raw.neighbours[number];
  const auto dead = next ? dead_cells.find(next->cell.key()) : dead_cells.end();
  if (dead == dead_cells.end())
    return labels;
  if (!raw.is_front[number] && regions->labels(transform(raw.self.centre), raw.self.id) ==
                                   regions->labels(transform(next->centre), next->id))
    labels.clear();
  if (std::count(labels.begin(), labels.end(), dead->second) == 0)
    labels.push_back(dead->second);
  return labels;
}

void Mesh::add_cell(const Leaf &leaf, const BaseCell &base, LocalMesh &mesh) const {
  std::vector<double> coordinates = base.coordinates;
  unsigned shape_degree = base.degree;
  if (leaf.id.level > base.id.level) {
    coordinates =
        resampled(mesh.dim, base.degree, coordinates, base.degree,
                  leaf.id.seen_from(base.id, {0, 0, 0}), leaf.id.seen_from(base.id, {1, 1, 1}));
    shape_degree = lower_degree(mesh.dim, base.degree, coordinates);
  }
  for (Face face : base.faces)
    if (leaf.id.touches_face(base.id, face.number)) {
      face.cell = mesh.cells.size();
      mesh.faces.push_back(face);
    }
  mesh.cells.push_back({leaf, base.zone, shape_degree, mesh.coordinates.size(), 0});
  mesh.coordinates.insert(mesh.coordinates.end(), coordinates.begin(), coordinates.end());
}

/// Checkpoints hold these, so the formula must stay.
std::vector<double> Mesh::fingerprint() const {
  if (remade)
    return first_fingerprint;
  std::vector<double> sums(4);
  for (const Leaf &leaf : own_leaves) {
    const CellId base = leaf.id.ancestor(base_level);
    if (leaf.id.seen_from(base, {}) != Place{})
      continue;
    ++sums[0];
    const std::vector<double> corners = geometry->cell(base, 1).coordinates;
    for (unsigned v = 0; v < (1U << settings.dimension); ++v) {
      const Place x = transform(CellShape{settings.dimension, 1, corners.data()}.node(v));
      const double phase = 1.1 * base.tree + 2.3 * base.index[0] + 3.7 * base.index[1] +
                           5.9 * base.index[2] + 0.7 * v;
      for (unsigned k = 1; k <= 3; ++k)
        sums[k] += std::pow(std::sin(k * phase) * x[0] + std::cos(k * phase) * x[1] +
                                std::sin(k + phase) * x[2],
                            2);
    }
  }
  sums = ranks::sum(sums);
  sums.insert(sums.end(),
              {1.0 * settings.dimension, settings.is_axisymmetric ? 1.0 : 0, 1.0 * base_level});
  return sums;
}

LocalMesh Mesh::snapshot(unsigned extra_degree) const {
  LocalMesh mesh(*triangulation, *trees, own_leaves);
  mesh.n_global_cells = n_cells();
  mesh.remade = remade ? &*remade : nullptr;
  mesh.is_axisymmetric = settings.is_axisymmetric;
  mesh.has_native_simplices = !simplices.empty();
  for (std::size_t i = 0; mesh.has_native_simplices && i < own_leaves.size(); ++i)
    mesh.simplices.push_back(simplices[own_leaves[i].id.tree]);
  ranks::together([&] {
    std::optional<BaseCell> base;
    for (const Leaf &leaf : own_leaves) {
      if (const CellId id = leaf.id.ancestor(uniform_level); !base || base->id.key() != id.key())
        base = base_cell(id, mesh);
      add_cell({leaf.id, leaf.degree + extra_degree}, *base, mesh);
    }
  });
  measure(mesh, transform.origin);
  return mesh;
}

} // namespace convecta::internal
