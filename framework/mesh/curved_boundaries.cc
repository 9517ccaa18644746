#include "mesh/curved_boundaries.h"

#include "runtime/text.h"

#include <convecta/tensors.h>

namespace convecta::internal {
namespace {

Coordinates as_coordinates(const Place &x) { return Coordinates({x[0], x[1], x[2]}); }

/// The points at one distance from a core, which is a point, a line or a circle.
class Surface {
public:
  Surface(Reader reader, const Labelling &boundaries, unsigned dim)
      : selection(read_boundaries(reader, {{}, boundaries.names})), origin(reader.section.origin) {
    Parameters in(reader);
    const auto vector = [&](const char *name, const char *help) {
      std::vector<double> values = in.numbers(name, "m", help, dim);
      values.resize(3);
      return as_coordinates({values[0], values[1], values[2]});
    };
    in.text("Model", "The kind of surface.", reader.section.name);
    kind = in.choice("Model", "", {"sphere", "circle", "cylinder", "torus"});
    centre = vector("Center", "The centre, or a point on a cylinder's axis.");
    if (kind == "cylinder" || kind == "torus") {
      if (dim == 2)
        in.reject("Model",
                  "In two dimensions a curved boundary is a sphere, which is a circle there.");
      axis = vector("Axis", "Its direction.");
      if (axis.norm() == 0)
        in.reject("Axis", "This cannot be zero.");
      axis /= axis.norm();
    }
    major_radius =
        kind == "torus"
            ? in.number("Major radius", "m", "That of the tube's centre line.", required, positive)
            : 0;
    radius = kind == "torus"
                 ? in.number("Radius", "m", "That of the tube.", required, positive)
                 : in.optional_number("Radius", "m", "By default, that of the farthest vertex.",
                                      positive)
                       .value_or(0);
    reader.section.reject_unread();
  }

  /// From the nearest point of the core.
  Coordinates offset(const Coordinates &x) const {
    const Coordinates from_centre = x - centre, across = from_centre - (from_centre * axis) * axis;
    return kind == "torus" ? from_centre - major_radius / across.norm() * across : across;
  }

  Coordinates projected(const Coordinates &x) const {
    return x + (radius / offset(x).norm() - 1) * offset(x);
  }

  /// Takes the vertices of the faces, each with its face's width. One in the middle of a chord lies
  /// within the square of that width over the radius.
  void fit(const std::vector<std::pair<Place, double>> &vertices, unsigned dim) {
    if (vertices.empty())
      throw InputError(selection.origin, "These boundaries have no face.");
    const bool is_given = radius > 0;
    for (const auto &[x, width] : vertices)
      radius = is_given ? radius : std::max(radius, offset(as_coordinates(x)).norm());
    for (const auto &[x, width] : vertices)
      if (const double gap = std::abs(offset(as_coordinates(x)).norm() - radius);
          !(gap <= std::min(width * width / radius, radius / 2) + 1e-5 * radius))
        throw InputError(
            origin, "The vertex at " + describe(x, dim) +
                        formatted(" lies %g off this %s of radius %g.", gap, kind.c_str(), radius));
  }

  Selection selection;

private:
  Origin origin;
  std::string kind;
  Coordinates centre, axis;
  double major_radius, radius;
};

/// The surfaces that each vertex, edge and face lies on.
using Attachments = std::unordered_map<Key, std::set<const Surface *>, KeyHash>;

void attach(Surface &surface, const Labelling &boundaries, const Forest &forest,
            const BaseGeometry &geometry, Attachments &attachments) {
  const unsigned dim = geometry.dim;
  std::vector<std::pair<Place, double>> vertices;
  for (unsigned tree = 0; tree < geometry.n_trees; ++tree) {
    const RawCell root = geometry.cell({tree, 0, {}}, 1);
    const CellShape shape = {dim, 1, root.coordinates.data()};
    for (unsigned face = 0; face < 2 * dim; ++face) {
      const bool is_inner = root.neighbours[face].has_value();
      if ((is_inner && (root.faces[face].id < 0 || surface.selection.all)) ||
          !surface.selection.contains(
              boundaries.labels(root.faces[face].centre, root.faces[face].id, is_inner)))
        continue;
      const std::vector<unsigned> corners = face_vertices(dim, face);
      double width = 0;
      for (const unsigned a : corners)
        for (const unsigned b : corners)
          width = std::max(width, distance(shape.node(a), shape.node(b)));
      for (const unsigned corner : corners)
        vertices.emplace_back(shape.node(corner), width);
      for (unsigned part = 0; part < n_parts(dim); ++part)
        if (digit(part, face / 2) == 2 * (face % 2))
          attachments[forest.name({tree, 0, {}}, part).first].insert(&surface);
    }
  }
  surface.fit(vertices, dim);
}

/// Moves the nodes inside a part onto its surfaces. The shifts fade linearly across the cell.
void bend_part(unsigned dim, unsigned part, const std::set<const Surface *> &surfaces,
               std::vector<double> &coordinates) {
  constexpr unsigned p = highest_degree;
  const std::vector<double> before = coordinates, &line = lobatto_line(p).points;
  const unsigned n = n_nodes(dim, p);
  std::map<unsigned, Coordinates> shifts;
  for (unsigned node = 0; node < n; ++node) {
    unsigned foot = 0;
    double weight = 1;
    for (unsigned d = 0, step = 1; d < dim; ++d, step *= p + 1) {
      const unsigned i = node / step % (p + 1), side = digit(part, d);
      foot += step * (side == 1 ? i : side / 2 * p);
      weight *= side == 1 ? (i % p != 0 ? 1 : 0) : side == 0 ? 1 - line[i] : line[i];
    }
    if (weight == 0)
      continue;
    const auto [shift, is_new] = shifts.try_emplace(foot);
    if (is_new) {
      const Coordinates start = as_coordinates(CellShape{dim, p, before.data()}.node(foot));
      for (unsigned round = 0; round < (surfaces.size() > 1 ? 50 : 1); ++round)
        for (const Surface *surface : surfaces)
          shift->second = surface->projected(start + shift->second) - start;
    }
    for (unsigned d = 0; d < dim; ++d)
      coordinates[d * n + node] += weight * shift->second[d];
  }
}

} // namespace

/// Vertices go first, then edges, then faces, so that all trees at a part bend it alike.
void curve_boundaries(Section &section, const Scope &scope, const Labelling &boundaries,
                      const Forest &forest, BaseGeometry &geometry) {
  std::vector<Surface> surfaces;
  for (Section &own : section.enter_all())
    surfaces.emplace_back(Reader(own, scope), boundaries, geometry.dim);
  section.reject_unread();
  Attachments attachments;
  for (Surface &surface : surfaces)
    attach(surface, boundaries, forest, geometry, attachments);

  for (unsigned tree = 0; !surfaces.empty() && tree < geometry.n_trees; ++tree) {
    std::vector<double> coordinates;
    for (unsigned size = 0; size < geometry.dim && (size == 0 || !coordinates.empty()); ++size)
      for (unsigned part = 0; part < n_parts(geometry.dim); ++part) {
        const auto found = part_dimension(part) == size
                               ? attachments.find(forest.name({tree, 0, {}}, part).first)
                               : attachments.end();
        if (found == attachments.end())
          continue;
        if (coordinates.empty())
          coordinates = geometry.cell({tree, 0, {}}, highest_degree).coordinates;
        bend_part(geometry.dim, part, found->second, coordinates);
      }
    if (!coordinates.empty())
      geometry.reshape(tree, coordinates);
  }
}

} // namespace convecta::internal
