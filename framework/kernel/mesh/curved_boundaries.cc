#include "mesh/curved_boundaries.h"

#include "plugins/plugin_input.h"
#include "plugins/registry.h"

#include <convecta/advanced/curved_surface.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {
namespace {

Coordinates as_coordinates(const Place &x) { return Coordinates({x[0], x[1], x[2]}); }

/// One subsection of Curved boundaries.
class CurvedBoundary {
public:
  CurvedBoundary(Reader reader, PluginSet &context, const Labelling &boundaries)
      : selection(read_boundaries(reader, {{}, boundaries.names})), origin(reader.section.origin) {
    const std::string name =
        Parameters(reader).text("Model", "The kind of surface.", reader.section.name);
    const Registration &plugin = named_plugin(CurvedSurface::kind, name, reader.origin_of("Model"));
    Requests requests;
    surface = downcast<CurvedSurface>(construct(plugin, reader, context, requests));
    model_name = plugin.name;
    reader.section.reject_unread();
  }

  /// Takes the vertices of the faces, and the width of each one's face. A vertex in the middle of a
  /// chord lies within the square of that width over the radius.
  void fit(const std::vector<Coordinates> &vertices, const std::vector<double> &widths,
           unsigned dim) const {
    constexpr double rounded_coordinates = 1e-5;
    if (vertices.empty())
      throw InputError(selection.origin, "These boundaries have no face.");
    surface->fit(vertices);
    const double radius = surface->radius();
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const Coordinates &x = vertices[i];
      const double miss = (surface->nearest_point(x) - x).norm(),
                   gap = std::isfinite(miss) ? miss : radius;
      if (!(gap <=
            std::min(widths[i] * widths[i] / radius, radius / 2) + rounded_coordinates * radius))
        throw InputError(origin, "The vertex at " + describe({x[0], x[1], x[2]}, dim) +
                                     formatted(" lies %g off this %s of radius %g.", gap,
                                               model_name.c_str(), radius));
    }
  }

  Selection selection;
  std::unique_ptr<CurvedSurface> surface;

private:
  Origin origin;
  std::string model_name;
};

/// The surfaces that each vertex, edge and face lies on.
using Attachments = std::unordered_map<Key, std::set<const CurvedSurface *>, KeyHash>;

void attach(const CurvedBoundary &curved, const Labelling &boundaries, const Transform &transform,
            const Forest &forest, const BaseGeometry &geometry, Attachments &attachments) {
  const unsigned dim = geometry.dim;
  std::vector<Coordinates> vertices;
  std::vector<double> widths;
  for (unsigned tree = 0; tree < geometry.n_trees; ++tree) {
    const RawCell root = geometry.cell({tree, 0, {}}, 1);
    const CellShape shape = {dim, 1, root.coordinates.data()};
    for (unsigned face = 0; face < 2 * dim; ++face) {
      const bool is_inner = root.neighbours[face].has_value();
      if ((is_inner && (root.faces[face].id < 0 || curved.selection.all)) ||
          !curved.selection.contains(
              boundaries.labels(transform(root.faces[face].centre), root.faces[face].id, is_inner)))
        continue;
      const std::vector<unsigned> corners = face_vertices(dim, face);
      double width = 0;
      for (const unsigned a : corners)
        for (const unsigned b : corners)
          width = std::max(width, distance(shape.node(a), shape.node(b)));
      for (const unsigned corner : corners)
        vertices.push_back(as_coordinates(shape.node(corner)));
      widths.resize(vertices.size(), width);
      for (unsigned part = 0; part < n_parts(dim); ++part)
        if (digit(part, face / 2) == 2 * (face % 2))
          attachments[forest.name({tree, 0, {}}, part).first].insert(curved.surface.get());
    }
  }
  curved.fit(vertices, widths, dim);
}

/// Moves the nodes inside a part onto its surfaces. The shifts fade linearly across the cell.
void bend_part(unsigned dim, unsigned part, const std::set<const CurvedSurface *> &surfaces,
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
        for (const CurvedSurface *surface : surfaces)
          shift->second = surface->nearest_point(start + shift->second) - start;
    }
    for (unsigned d = 0; d < dim; ++d)
      coordinates[d * n + node] += weight * shift->second[d];
  }
}

} // namespace

/// Vertices go first, then edges, then faces, so that all trees at a part bend it alike.
void curve_boundaries(Section &section, PluginSet &context, const Labelling &boundaries,
                      const Transform &transform, const Forest &forest, BaseGeometry &geometry) {
  std::vector<CurvedBoundary> surfaces;
  for (Section &own : section.enter_all())
    surfaces.emplace_back(Reader(own, context.scope), context, boundaries);
  section.reject_unread();
  Attachments attachments;
  for (const CurvedBoundary &curved : surfaces)
    attach(curved, boundaries, transform, forest, geometry, attachments);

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
