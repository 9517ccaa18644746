#include "fe/face_conditions.h"

#include "fe/edge_elements.h"
#include "fe/face_nodes.h"
#include "fe/point_geometry.h"
#include "mesh/remade_mesh.h"
#include "plugins/exclusions.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

bool targets(const Requests &requests, unsigned field) {
  return std::count(requests.targets.begin(), requests.targets.end(), field) > 0;
}

/// Takes down what a condition prescribes for one field at one node.
class Recorder : public Prescribed {
public:
  Recorder(const PluginSet &plugins, const Requests &requests, unsigned field, const Place &place,
           Prescription::Node &node)
      : plugins(plugins), requests(requests), field(field), place(place), node(node) {}

  void value(Field<Scalar> f, const Real &value) override {
    record(f.index, value, node.values[0]);
  }

  void component(Field<Vector> f, unsigned index, const Real &value) override {
    if (index < plugins.n_components(field))
      record(f.index, value, node.values[index]);
  }

  void tangential(Field<Vector> f) override { node.is_tangential |= is_mine(f.index); }

  void normal(Field<Vector> f) override {
    node.is_normal |= is_mine(f.index);
    if (plugins.has_swirl)
      component(f, 2, 0);
  }

  void typical(Field<Scalar> f, const Real &value) override {
    // A value that depends on the fields is NaN here, and names no level.
    if (isfinite(value))
      record(f.index, value, node.typical);
  }

private:
  bool is_mine(unsigned f) const {
    if (!targets(requests, f))
      throw InputError(requests.origin, "This plugin prescribes " +
                                            in_quotes(plugins.fields[f].name) +
                                            " without naming it in BoundarySetup::target.");
    return f == field;
  }

  void record(unsigned f, const Real &value, std::optional<double> &target) const {
    if (!is_mine(f))
      return;
    if (!isfinite(value))
      throw InputError(requests.origin,
                       "The value is not finite at " + describe(place, plugins.dimension) + ".");
    target = value.value();
  }

  const PluginSet &plugins;
  const Requests &requests;
  unsigned field;
  const Place &place;
  Prescription::Node &node;
};

class FaceWalk {
public:
  FaceWalk(const Placement &placement, const PluginSet &plugins, const PointScratches &scratches)
      : placement(placement), discretization(placement.discretization), mesh(discretization.mesh),
        plugins(plugins), scratches(scratches) {}

  void visit(unsigned index, unsigned field) {
    const Face &face = mesh.faces[index];
    const RegionModel &zone = scratches[mesh.cells[face.cell].zone].zone;
    if (discretization.spaces[field].is_global || plugins.fields[field].flux_of ||
        plugins.fields[field].multiplier_in != nullptr || face.is_periodic ||
        zone.has_field[field] == 0)
      return;
    const bool goes_on = face.other_zone && scratches[*face.other_zone].zone.has_field[field] != 0;
    add_conditions_beside_others(index, field, goes_on);
    const bool is_boundary = !goes_on || face.is_embedded;

    const std::size_t first = result.size();
    unsigned priority = 1;
    for (const Instance<BoundaryCondition> &condition : plugins.conditions) {
      ++priority;
      if (!targets(condition.requests, field) || condition.requests.is_beside_others ||
          !zone.admits(condition.requests) ||
          ((face.is_on_axis || face.is_embedded) && condition.requests.boundaries.all) ||
          !is_chosen(face, condition.requests, is_boundary))
        continue;
      add({index, field, &condition, priority, {}});
      settle_with_earlier(first);
    }
    const FieldInfo &info = plugins.fields[field];
    if (face.is_on_axis && info.kind == FieldKind::vector)
      add({index, field, nullptr, priority + 1, {}});
    if (result.size() > first || face.is_on_axis || face.is_embedded || goes_on)
      return;

    const Unlisted rule = face.other_zone ? info.options.at_interfaces : info.options.at_boundaries;
    if (rule == Unlisted::zero)
      add({index, field, nullptr, 1, {}});
    else if (rule == Unlisted::refused)
      throw InputError(info.origin,
                       "The boundary " +
                           describe(mesh.face_labels[face.labels], plugins.labels.boundaries) +
                           ", at " + describe(face.centre, mesh.dim) + ", has no condition for " +
                           in_quotes(info.name) + ". Add one under Boundary conditions.");
  }

  std::vector<Prescription::Node> sample(const Prescription &prescription, const Rule &rule) {
    std::vector<Prescription::Node> nodes;
    for (const MappedPoint &point :
         map.map(placement.shape(mesh.faces[prescription.face].cell), rule))
      nodes.push_back(prescribe_at(prescription, 0, point));
    return nodes;
  }

  std::vector<Prescription> result;

private:
  bool is_chosen(const Face &face, const Requests &requests, bool by_default) const {
    if (!requests.boundaries.contains(mesh.face_labels[face.labels]))
      return false;
    const auto side = [&](unsigned zone) {
      return FaceSides::Side{scratches[zone].zone.has_field, mesh.zones[zone]};
    };
    FaceSides sides = {side(mesh.cells[face.cell].zone),
                       face.other_zone ? std::optional(side(*face.other_zone)) : std::nullopt,
                       by_default, !requests.boundaries.all, [&](const std::string &tag) {
                         return plugins.has_tag(mesh.face_labels[face.labels], tag);
                       }};
    bool is_wanted = by_default;
    for (const auto &choice : requests.face_choices) {
      sides.by_default = is_wanted;
      is_wanted = choice(sides);
    }
    return is_wanted;
  }

  void add_conditions_beside_others(unsigned index, unsigned field, bool goes_on) {
    const Face &face = mesh.faces[index];
    for (const Instance<BoundaryCondition> &condition : plugins.conditions)
      if (condition.requests.is_beside_others && targets(condition.requests, field) &&
          !face.is_on_axis && is_chosen(face, condition.requests, !goes_on))
        add({index, field, &condition, 1, {}});
  }

  bool fixes_everything(const Prescription &prescription) const {
    for (const Prescription::Node &node : prescription.nodes)
      for (unsigned c = 0; c < discretization.spaces[prescription.field].group_size(); ++c)
        if (!node.values[c])
          return false;
    return !prescription.nodes.empty();
  }

  /// The last prescription and an earlier one for the same face, of which one would have no effect,
  /// are a mistake if they name the same boundary. Otherwise the later is an exception to the
  /// earlier.
  void settle_with_earlier(std::size_t first) {
    for (std::size_t i = result.size() - 1; i-- > first;) {
      const Prescription &earlier = result[i], &later = result.back();
      const bool excludes =
          fixes_everything(earlier) || fixes_everything(later) ||
          exclude_each_other(BoundaryCondition::kind, earlier.condition->requests.model,
                             later.condition->requests.model);
      const Selection &own = later.condition->requests.boundaries,
                      &other = earlier.condition->requests.boundaries;
      for (const unsigned label : mesh.face_labels[mesh.faces[later.face].labels])
        if ((excludes || fix_the_same(earlier, later)) && !own.all && !other.all &&
            own.contains({label}) && other.contains({label}))
          throw InputError(own.origin,
                           "This condition and " + in_quotes(earlier.condition->name) +
                               " conflict for " + in_quotes(plugins.fields[later.field].name) +
                               " on the boundary " + describe({label}, plugins.labels.boundaries) +
                               ". Take it out of one of them.");
      if (excludes)
        result.erase(result.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }

  static bool fix_the_same(const Prescription &a, const Prescription &b) {
    for (std::size_t i = 0; i < a.nodes.size(); ++i)
      for (unsigned c = 0; c < 3; ++c)
        if (a.nodes[i].values[c] && b.nodes[i].values[c])
          return true;
    return false;
  }

  Prescription::Node prescribe_at(const Prescription &prescription, unsigned first,
                                  const MappedPoint &point) const {
    const Face &face = mesh.faces[prescription.face];
    const Cell &cell = mesh.cells[face.cell];
    Prescription::Node node = {first, point.normal, point.plain_weight};
    if (const auto *condition = prescription.condition) {
      // A formula for the mesh takes the place on the first mesh, and gives the way from there.
      MappedPoint first_point = point;
      if (mesh.remade != nullptr && prescription.field == plugins.mesh_motion())
        first_point.position = mesh.remade->past_at(point.position).first_place;
      Recorder recorder(plugins, condition->requests, prescription.field, point.position, node);
      condition->plugin->prescribe(move_to(scratches[cell.zone].data, cell, first_point), recorder);
      for (unsigned c = 0; c < 3; ++c)
        if (std::optional<double> &value = node.values[c])
          *value -= point.position[c] - first_point.position[c];
      return node;
    }
    // On the axis, only the axial component is free.
    for (unsigned c = 0; c < plugins.n_components(prescription.field); ++c)
      if (!face.is_on_axis || c != 1)
        node.values[c] = 0;
    return node;
  }

  /// An unknown of an edge element is the product of the field with a tangent of the cell.
  void add_edges(Prescription &prescription) {
    const Face &face = mesh.faces[prescription.face];
    const Space &space = discretization.spaces[prescription.field];
    auto edge = space.edges[face.cell].begin();
    for (const EdgeNode &node : edge_nodes(space.degrees[face.cell])) {
      const auto [unknown, sign] = *edge++;
      if (node.reference[face.number / 2] != face.number % 2)
        continue;
      const MappedPoint point =
          map.map(mesh.shape(face.cell), Rule(3, node.reference, face.number))[0];
      const Prescription::Node given = prescribe_at(prescription, unknown, point);
      Prescription::Node &own = prescription.nodes.emplace_back(Prescription::Node{unknown, {}, 0});
      const Place &b = point.inverse[(node.direction + 1) % 3],
                  &c = point.inverse[(node.direction + 2) % 3];
      for (unsigned i = 0; i < 3; ++i)
        if (given.values[i] || given.is_normal)
          own.values[0] = own.values[0].value_or(0) +
                          sign * given.values[i].value_or(0) * point.determinant *
                              (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
    }
  }

  /// Tensors and discontinuous fields take only terms on faces, so they get no nodes.
  void add(Prescription prescription) {
    const Space &space = discretization.spaces[prescription.field];
    if (space.has_edges())
      add_edges(prescription);
    else if (space.is_continuous() && plugins.fields[prescription.field].kind <= FieldKind::vector)
      for (const auto &[first, point] :
           unknowns_on(placement, space, mesh.faces[prescription.face], map))
        prescription.nodes.push_back(prescribe_at(prescription, first, point));
    result.push_back(std::move(prescription));
  }

  const Placement &placement;
  const Discretization &discretization;
  const LocalMesh &mesh;
  const PluginSet &plugins;
  const PointScratches &scratches;
  CellMap map;
};

} // namespace

std::vector<Prescription> prescribe_on_faces(const Placement &placement, const PluginSet &plugins,
                                             const PointScratches &scratches) {
  FaceWalk walk(placement, plugins, scratches);
  ranks::together([&] {
    for (unsigned face = 0; face < placement.discretization.mesh.faces.size(); ++face)
      for (unsigned field = 0; field < plugins.fields.size(); ++field)
        walk.visit(face, field);
  });

  // A condition with no target, such as a symmetry plane in pure conduction, has nothing to do.
  // Where cells die, faces come and go. But an unknown of its own needs some.
  const auto needs_faces = [&](const Requests &own) {
    return !own.targets.empty() && (plugins.removers().empty() || !own.unknowns.empty());
  };
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    if (needs_faces(condition.requests) &&
        !ranks::any(std::any_of(walk.result.begin(), walk.result.end(),
                                [&](const Prescription &p) { return p.condition == &condition; })))
      throw InputError(condition.requests.boundaries.origin,
                       "This condition acts on no face. Its boundaries are empty, or periodic, or "
                       "do not bound its field, or later conditions have taken them all." +
                           std::string(condition.requests.face_choices.empty()
                                           ? ""
                                           : " Or its model chooses none of their faces."));
  return std::move(walk.result);
}

std::vector<Prescription::Node> prescribe_at_points(const Placement &placement,
                                                    const PluginSet &plugins,
                                                    const PointScratches &scratches,
                                                    const Prescription &prescription,
                                                    const Rule &rule) {
  return FaceWalk(placement, plugins, scratches).sample(prescription, rule);
}

} // namespace convecta::internal
