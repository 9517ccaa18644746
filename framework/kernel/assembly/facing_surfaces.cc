#include "assembly/facing_surfaces.h"

#include <convecta/advanced/ranks.h>

namespace convecta::internal {
namespace {

/// The cosine between the normals of two faces that can meet is below this.
constexpr double meeting_cosine = -0.2;

/// A face that lay farther behind another at the start of the step, in radii of the larger, is on
/// the far side of its body.
constexpr double deepest_overlap = 1;

Coordinates as_vector(const Place &place) { return Coordinates({place[0], place[1], place[2]}); }

using Shapes = FacingSurfaces::Shapes;
using Meeting = FacingSurfaces::Meeting;

std::vector<Place> shifts_of(unsigned dim, const std::vector<Combination> &nodes, const Values &x) {
  std::vector<Place> shifts(nodes.size());
  for (std::size_t i = 0; !x.empty() && i < nodes.size(); ++i)
    for (const Term &term : nodes[i])
      for (unsigned d = 0; d < dim; ++d)
        shifts[i][d] += term.weight * x[term.master + d];
  return shifts;
}

FaceMap displaced(const FaceMap &given, const std::vector<Place> &nodal_shifts) {
  const unsigned dim = given.dim, field_degree = degree_of_face(dim, nodal_shifts.size());
  const FaceMap shifts = {dim, field_degree, nodal_shifts, {}};
  FaceMap result = {dim, std::max(given.degree, field_degree), {}, {}};
  const std::vector<double> &line = lobatto_line(result.degree).points;
  for (unsigned i = 0; i < n_nodes(dim - 1, result.degree); ++i) {
    const Place point = {line[i % line.size()], line[i / line.size()], 0},
                shift = shifts.position(point);
    Place &node = result.nodes.emplace_back(given.position(point));
    for (unsigned d = 0; d < dim; ++d)
      node[d] += shift[d];
  }
  // The face may have turned by any angle, but its tangents keep their hand.
  const auto across = [](const FaceMap &face) {
    const auto [a, b] = face.tangents({0.5, 0.5, 0});
    return cross_product_3d(as_vector(a), as_vector(b));
  };
  const Coordinates normal =
      across(result) /
      std::copysign(across(result).norm(), across(given) * as_vector(given.normal));
  result.normal = {normal[0], normal[1], normal[2]};
  return result;
}

Place point_of_cell(unsigned dim, int face, const Place &on_face) {
  Place point = {};
  for (unsigned d = 0, next = 0; d < dim; ++d)
    point[d] = static_cast<int>(d) == face / 2 ? face % 2 : on_face[next++];
  return point;
}

Place point_of_face(unsigned dim, int face, const Place &in_cell) {
  Place point = {};
  for (unsigned d = 0, next = 0; d < dim; ++d)
    if (static_cast<int>(d) != face / 2)
      point[next++] = in_cell[d];
  return point;
}

/// Faces that only touch at their rims count too, since the least shift makes them overlap.
bool may_meet(const Shapes &own, const Shapes &other) {
  constexpr double margin = 1.01;
  const Coordinates normal = as_vector(own.now.normal),
                    between = as_vector(other.centre) - as_vector(own.centre);
  return other.unknowns->side == 1 && normal * as_vector(other.now.normal) < meeting_cosine &&
         (between - (between * normal) * normal).norm() < margin * (own.radius + other.radius);
}

Coordinates separation(const Shapes &own, const Shapes &other, FaceMap Shapes::*when,
                       const std::array<Place, 2> &at) {
  return as_vector((other.*when).position(at[1])) - as_vector((own.*when).position(at[0]));
}

bool is_in_front(const Shapes &own, const Shapes &other, const std::array<Place, 2> &at) {
  const double limit = -deepest_overlap * std::max(own.radius, other.radius);
  return separation(own, other, &Shapes::now, at) * as_vector(own.now.normal) > limit ||
         separation(own, other, &Shapes::before, at) * as_vector(own.before.normal) > limit;
}

Meeting meeting_of(const Instance<BoundaryCondition> &condition, unsigned cell, int face,
                   const Shapes &own, const Shapes &other) {
  std::vector<Place> points;
  std::vector<double> weights;
  std::vector<std::array<Place, 2>> on_faces;
  const Line line = gauss_line(std::max(own.now.degree, other.now.degree) + 2);
  for (const Overlap::Sample &sample : shadow_on(own.now, other.now, line))
    if (is_in_front(own, other, sample.points)) {
      points.push_back(point_of_cell(own.now.dim, face, sample.points[0]));
      weights.push_back(sample.weight);
      on_faces.push_back(sample.points);
    }
  return {condition, cell, {own, other}, Rule(own.now.dim, points, weights, face), on_faces};
}

Opposite opposite_of(const Shapes &own, const Shapes &other, const std::array<Place, 2> &at,
                     const Vector &relative_displacement) {
  const Vector now = Vector(separation(own, other, &Shapes::given, at)) + relative_displacement;
  Opposite result = {now,
                     Vector(separation(own, other, &Shapes::before, at)) - now,
                     as_vector(other.now.normal_at(at[1])),
                     {}};
  for (const std::vector<Combination> &nodes : other.unknowns->nodes)
    result.has_field.push_back(nodes.empty() ? 0 : 1);
  return result;
}

} // namespace

void Meeting::describe_opposite(std::size_t q, PointScratch &scratch) const {
  const Requests &requests = condition.requests;
  const FieldState<Vector> &d = scratch.data.fields[Field<Vector>{requests.facing_displacement}];
  scratch.data.opposites[requests.facing.value().index] =
      opposite_of(sides[0], sides[1], points[q], d.outside - d.value);
}

Meeting Meeting::with_shift(unsigned side, std::size_t node, unsigned axis, double step) const {
  std::array<Shapes, 2> moved = sides;
  moved[side].shifts[node][axis] += step;
  moved[side].now = displaced(moved[side].given, moved[side].shifts);
  return meeting_of(condition, cell, rule.face, moved[0], moved[1]);
}

FacingSurfaces::FacingSurfaces(const Discretization &discretization, const PluginSet &plugins)
    : discretization(discretization) {
  for (const Instance<BoundaryCondition> &condition : plugins.conditions) {
    if (!condition.requests.facing)
      continue;
    const DistantNodes::Tie &tie = discretization.distant_nodes.facings.at(pairs.size());
    Pair &pair = pairs.emplace_back(Pair{&condition, {}, {}});
    for (const FaceMap &face : gather_face_maps(Placement(discretization), tie))
      pair.faces.push_back({&tie.faces[pair.faces.size()], face, face, face});
    std::size_t next = ranks::sum_before(tie.own_faces.size());
    bool is_inner = false;
    for (const unsigned index : tie.own_faces) {
      const Face &face = discretization.mesh.faces[index];
      is_inner |=
          face.other_zone && RegionModel(plugins, discretization.mesh.zones[*face.other_zone])
                                     .has_field[condition.requests.facing_displacement] != 0;
      if (tie.faces[next].side == 0)
        pair.own[{face.cell, face.number}] = next;
      ++next;
    }
    const auto has_faces = [&](unsigned side) {
      return !plugins.removers().empty() ||
             std::any_of(tie.faces.begin(), tie.faces.end(),
                         [&](const auto &face) { return face.side == side; });
    };
    if (ranks::any(is_inner) || !has_faces(0) || !has_faces(1))
      throw InputError(condition.requests.boundaries.origin,
                       "Each of the two needs faces of its own on the surface of a body. Bodies "
                       "that share their nodes cannot part or slide.");
  }
}

void FacingSurfaces::displace(const Values &x, const Values &previous) {
  const unsigned dim = discretization.mesh.dim;
  for (Pair &pair : pairs)
    for (Shapes &face : pair.faces) {
      const auto &nodes = face.unknowns->nodes[pair.condition->requests.facing_displacement];
      face.before = displaced(face.given, shifts_of(dim, nodes, previous));
      face.now = displaced(face.given, face.shifts = shifts_of(dim, nodes, x));
      face.centre = face.now.position({0.5, 0.5, 0});
      face.radius = 0;
      for (const Place &node : face.now.nodes)
        face.radius = std::max(face.radius, distance(node, face.centre));
    }
}

void FacingSurfaces::for_each_face(
    const std::function<void(const std::vector<Meeting> &)> &visit) const {
  for (const Pair &pair : pairs)
    for (const auto &[where, own] : pair.own) {
      std::vector<Meeting> meetings;
      for (const Shapes &other : pair.faces)
        if (may_meet(pair.faces[own], other))
          meetings.push_back(
              meeting_of(*pair.condition, where.first, where.second, pair.faces[own], other));
      visit(meetings);
    }
}

void FacingSurfaces::look_across(unsigned cell, int face, const Place &point,
                                 PointScratch &scratch) const {
  constexpr double rim = 0.5 + 1e-9;
  for (std::size_t index = 0; index < pairs.size(); ++index) {
    const Pair &pair = pairs[index];
    std::optional<Opposite> &found = scratch.data.opposites[index] = std::nullopt;
    const auto own = pair.own.find({cell, face});
    if (own == pair.own.end())
      continue;
    const Shapes &first = pair.faces[own->second];
    const Place here = point_of_face(discretization.mesh.dim, face, point);
    const std::array<Place, 2> axes = first.now.tangents({0.5, 0.5, 0});
    for (const Shapes &second : pair.faces) {
      if (!may_meet(first, second))
        continue;
      const std::array<Place, 2> at = {here,
                                       second.now.in_line_with(first.now.position(here), axes)};
      if (std::abs(at[1][0] - 0.5) > rim || std::abs(at[1][1] - 0.5) > rim ||
          !is_in_front(first, second, at))
        continue;
      const Field<Vector> d = {pair.condition->requests.facing_displacement};
      const Vector shift(as_vector(second.now.position(at[1])) -
                         as_vector(second.given.position(at[1])));
      const Opposite next = opposite_of(first, second, at, shift - scratch.data.fields[d].value);
      if (!found || norm(next.separation) < norm(found->separation))
        found = next;
    }
  }
}

} // namespace convecta::internal
