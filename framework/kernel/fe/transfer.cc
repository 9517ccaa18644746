#include "fe/transfer.h"

#include "fe/nodal_values.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

/// Walks from each cell toward its root, until the directory has something for that ancestor.
std::vector<std::vector<Record>> look_upward(const Directory &directory,
                                             const std::vector<CellId> &cells) {
  std::vector<std::vector<Record>> found(cells.size());
  for (unsigned height = 0;; ++height) {
    std::vector<Key> keys;
    std::vector<std::size_t> askers;
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (found[i].empty() && height <= cells[i].level) {
        keys.push_back(cells[i].ancestor(cells[i].level - height).key());
        askers.push_back(i);
      }
    if (!ranks::any(!keys.empty()))
      return found;
    std::vector<std::vector<Record>> answers = directory.look_up(keys);
    for (std::size_t k = 0; k < askers.size(); ++k)
      found[askers[k]] = std::move(answers[k]);
  }
}

/// For each cell, the one record that holds it, or all that it holds.
std::vector<std::vector<Record>> overlapping(const LocalMesh &mesh,
                                             const std::vector<Record> &records) {
  std::vector<CellId> new_cells, old_cells(records.size());
  std::vector<std::pair<Key, Record>> postings;
  for (const Cell &cell : mesh.cells) {
    new_cells.push_back(cell.id);
    postings.push_back({cell.id.key(), {1.0 * cell.id.level}});
  }
  for (std::size_t i = 0; i < records.size(); ++i)
    old_cells[i] = leaf_of(records[i]).id;
  const std::vector<std::vector<Record>> holders =
      look_upward(Directory(postings, mesh.forest.order), old_cells);

  postings.clear();
  for (std::size_t i = 0; i < records.size(); ++i) {
    const unsigned level =
        holders[i].empty() ? old_cells[i].level : static_cast<unsigned>(holders[i][0][0]);
    postings.emplace_back(old_cells[i].ancestor(level).key(), records[i]);
  }
  return look_upward(Directory(postings, mesh.forest.order), new_cells);
}

/// A packed cell, as a source of values for a new cell.
class Source {
public:
  Source(const Record &record, const PackedCells &packed, const LocalMesh &mesh, unsigned cell,
         CellMap &map)
      : id(leaf_of(record).id), target(mesh.cells[cell].id), dim(mesh.dim) {
    const double *next = record.data() + record_header_length;
    const auto read = [&](std::size_t n_components) {
      const CellShape polynomial = {dim, static_cast<unsigned>(*next), next + 1};
      next += 1 + (polynomial.degree > 0 ? n_components * n_nodes(dim, polynomial.degree) : 0);
      return polynomial;
    };
    if (const CellShape shape = read(dim); shape.degree > 0)
      split = split_point(shape, mesh.shape(cell), map);
    while (next != record.data() + record.size())
      polynomials.push_back(
          read(packed.n_components[polynomials.size() % packed.n_components.size()]));
  }

  /// A reference point of the new cell in this one's coordinates.
  Place locate(const Place &point) const {
    Place result = target.seen_from(id, point);
    for (unsigned d = 0; split && d < dim; ++d)
      result[d] = result[d] < 0.5 ? 2 * (*split)[d] * result[d]
                                  : 1 - 2 * (1 - (*split)[d]) * (1 - result[d]);
    return result;
  }

  /// The new cell's side over this one's.
  double length_ratio() const {
    return std::ldexp(1, static_cast<int>(id.level) - static_cast<int>(target.level));
  }

  bool holds(const Place &point) const {
    const Place own = locate(point);
    return std::all_of(own.begin(), own.end(),
                       [](double s) { return std::abs(s - 0.5) < 0.5 + 1e-7; });
  }

  std::vector<CellShape> polynomials;

private:
  /// Where the children meet, in the parent's reference cell.
  std::optional<Place> split_point(const CellShape &parent, const CellShape &child,
                                   CellMap &map) const {
    unsigned inner_vertex = 0;
    for (unsigned d = 0; d < dim; ++d)
      if (target.index[d] % 2 == 0)
        inner_vertex += child.degree * n_nodes(d, child.degree);
    return map.locate(parent, child.node(inner_vertex));
  }

  CellId id, target;
  unsigned dim;
  std::optional<Place> split;
};

struct StoredField {
  std::size_t index;
  unsigned n_components;
  std::vector<unsigned> places; ///< Of the field's components among those; beyond them for a zero.
};

/// False if the sources lack that polynomial.
bool interpolate(const LocalMesh &mesh, const Space &space, unsigned cell,
                 const std::vector<Source> &sources, std::size_t polynomial,
                 const StoredField &stored, Values &x) {
  if (sources.empty() || sources[0].polynomials.at(polynomial).degree == 0)
    return false;
  const std::vector<Place> points = sample_points(mesh, space, cell);
  std::vector<double> values(space.n_components * points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Source &source = *std::find_if(sources.begin(), sources.end() - 1,
                                         [&](const Source &one) { return one.holds(points[i]); });
    const CellShape &old = source.polynomials[polynomial];
    std::array<double, Tensor::n_independent_components> components = {};
    interpolate_at(mesh.dim, old.degree, source.locate(points[i]), old.coordinates,
                   stored.n_components, components.data());
    for (unsigned c = 0; c < space.n_components; ++c)
      values[c * points.size() + i] =
          (stored.places[c] < stored.n_components ? components[stored.places[c]] : 0) *
          (space.has_edges() ? source.length_ratio() : 1);
  }
  write_samples(mesh, space, cell, values, x);
  return true;
}

/// A symmetric tensor has its entries in the order xx, yy, zz, xy, xz, yz. With three, it lacks zz.
unsigned place_of_entry(unsigned entry, unsigned n_components) {
  if (n_components != 3 || entry < 2)
    return entry;
  return entry == 3 ? 2 : n_components;
}

std::optional<StoredField> packed_field(const PackedCells &packed, const PluginSet &plugins,
                                        unsigned field) {
  const bool may_differ =
      packed.state_of_quantities && plugins.fields[field].kind == FieldKind::symmetric_tensor;
  for (std::size_t k = 0; k < packed.field_names.size(); ++k) {
    const unsigned n = packed.n_components[k];
    if (folded_model(packed.field_names[k]) != folded_model(plugins.fields[field].name) ||
        (n != plugins.n_components(field) && !may_differ))
      continue;
    StoredField stored = {k, n, {}};
    for (const Component component : plugins.components(field))
      stored.places.push_back(may_differ ? place_of_entry(component.index, n)
                                         : stored.places.size());
    return stored;
  }
  return std::nullopt;
}

/// The next solve finds it from the others.
bool may_be_missing(const FieldInfo &field) {
  return !field.options.evolves && !field.options.is_prepared && !field.options.is_multiplier;
}

} // namespace

Record record_header(const Leaf &leaf) {
  const auto &[tree, level, index] = leaf.id;
  const std::array<unsigned, record_header_length> header = {tree,     level,    index[0],
                                                             index[1], index[2], leaf.degree};
  return {header.begin(), header.end()};
}

Leaf leaf_of(const Record &record) {
  const auto at = [&](std::size_t i) { return static_cast<unsigned>(record[i]); };
  return {{at(0), at(1), {at(2), at(3), at(4)}}, at(5)};
}

PackedCells pack_cells(const Discretization &discretization, const PluginSet &plugins,
                       const std::vector<const Values *> &states, bool with_shapes) {
  const LocalMesh &mesh = discretization.mesh;
  PackedCells packed = {plugins.field_names(), {}, {}};
  for (const Space &space : discretization.spaces)
    if (space.n_components > 0)
      packed.n_components.push_back(space.n_components);
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    const CellShape shape = mesh.shape(cell);
    Record &record = packed.records.emplace_back(record_header(mesh.cells[cell]));
    record.push_back(with_shapes ? shape.degree : 0);
    if (with_shapes)
      record.insert(record.end(), shape.coordinates,
                    shape.coordinates + mesh.dim * n_nodes(mesh.dim, shape.degree));
    for (const Values *x : states)
      for (const Space &space : discretization.spaces) {
        if (space.n_components > 0)
          record.push_back(space.lives_on(cell) ? nodal_degree(space, cell) : 0);
        if (space.lives_on(cell))
          append_nodal_values(mesh, space, cell, *x, record);
      }
  }
  return packed;
}

void append_states(PackedCells &packed, const PackedCells &more) {
  for (std::size_t cell = 0; cell < packed.records.size(); ++cell)
    packed.records[cell].insert(packed.records[cell].end(),
                                more.records[cell].begin() + record_header_length + 1,
                                more.records[cell].end());
}

bool unpack_cells(const Discretization &discretization, const PluginSet &plugins,
                  const PackedCells &packed, const std::vector<Values *> &states) {
  const LocalMesh &mesh = discretization.mesh;
  std::vector<std::vector<Record>> records = overlapping(mesh, packed.records);
  std::vector<std::optional<StoredField>> fields(plugins.fields.size());
  for (unsigned f = 0; f < fields.size(); ++f)
    fields[f] = packed_field(packed, plugins, f);

  bool is_complete = true;
  CellMap map;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
    // A discontinuous field takes a point between two sources from the first, on any ranks.
    std::sort(records[cell].begin(), records[cell].end());
    std::vector<Source> sources;
    for (const Record &record : records[cell])
      sources.emplace_back(record, packed, mesh, cell, map);
    for (unsigned f = 0; f < fields.size(); ++f)
      for (std::size_t s = 0; discretization.spaces[f].lives_on(cell) && s < states.size(); ++s)
        is_complete &= (fields[f] && interpolate(mesh, discretization.spaces[f], cell, sources,
                                                 (packed.state_of_quantities.value_or(0) + s) *
                                                         packed.field_names.size() +
                                                     fields[f]->index,
                                                 *fields[f], *states[s])) ||
                       may_be_missing(plugins.fields[f]);
  }
  for (Values *x : states)
    discretization.layout().update_ghosts(*x);
  return !ranks::any(!is_complete);
}

} // namespace convecta::internal
