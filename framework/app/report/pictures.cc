#include "app/report/pictures.h"

#include "output/arrays.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <set>

namespace convecta::internal {
namespace {

constexpr double greatest_width = 520, greatest_height = 400, greatest_aspect = 8;

/// A 3D mesh is seen from above its corner of greatest x, y and z, with the cells of that corner
/// cut away.
class Painter {
public:
  Painter(const System &system, const Values &x, std::size_t most_arrays)
      : mesh(system.discretization.mesh), x(x), values(system.cell_values()),
        arrays(*system.plugins) {
    for (const Arrays::Array &array : arrays.arrays)
      if (shown.size() < most_arrays && array.name.rfind("cell_", 0) != 0)
        shown.push_back(array);
    for (const FieldInfo &field : system.plugins->fields)
      if (field.options.moves != Moves::nothing)
        displacements.insert(identifier(field.name));
    frame(Placement(system.discretization, system.plugins->mesh_motion() ? x : Values()));
  }

  Gallery paint() {
    std::vector<std::size_t> first_values = {0};
    for (const Arrays::Array &array : shown)
      first_values.push_back(first_values.back() + (has_streamlines(array) ? 3 : 1));
    Raster raster(sizes[0], sizes[1], first_values.back() + 1);
    std::vector<unsigned> outer_faces(mesh.cells.size());
    for (const Face &face : mesh.faces)
      outer_faces[face.cell] |=
          face.other_zone && !is_dead(mesh.zones[*face.other_zone]) ? 0 : 1U << face.number;
    ranks::together([&] {
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
        if (mesh.has_died(cell))
          continue;
        if (mesh.dim == 2)
          paint_patch(cell, no_face, raster);
        for (int face = 0; mesh.dim == 3 && face < 6 && clearances[cell] > 0; ++face)
          if (clearances[cell] < 3 || (outer_faces[cell] >> face & 1) != 0)
            paint_patch(cell, face, raster);
      }
    });
    raster.merge();
    Gallery gallery = {describe_view(), {}};
    for (std::size_t k = 0; ranks::is_first() && k <= shown.size(); ++k) {
      const bool is_mesh = k == shown.size();
      Picture picture = raster.picture(
          is_mesh ? "mesh and degree" : shown[k].name + (shown[k].size > 1 ? ", magnitude" : ""),
          first_values[k],
          is_mesh                     ? Raster::Lines::edges
          : has_streamlines(shown[k]) ? Raster::Lines::streamlines
                                      : Raster::Lines::contours);
      if (!picture.pixels.empty())
        gallery.pictures.push_back(std::move(picture));
    }
    return gallery;
  }

private:
  using Box = std::array<Place, 2>;

  static void include(Box &box, const Place &place) {
    for (unsigned d = 0; d < 3; ++d) {
      box[0][d] = std::min(box[0][d], place[d]);
      box[1][d] = std::max(box[1][d], place[d]);
    }
  }

  bool has_streamlines(const Arrays::Array &array) const {
    return mesh.dim == 2 && array.size > 1 && displacements.count(array.name) == 0;
  }

  static Box empty_box() {
    return {Place{HUGE_VAL, HUGE_VAL, HUGE_VAL}, Place{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
  }

  /// To the right, upward, and toward the eye.
  Place turned(const Place &p) const {
    if (mesh.dim == 2)
      return {p[0], p[1], 0};
    const double forward = 0.5 * p[0] + 0.866 * p[2];
    return {0.866 * p[0] - 0.5 * p[2], 0.906 * p[1] - 0.423 * forward,
            0.423 * p[1] + 0.906 * forward};
  }

  void frame(const Placement &placement) {
    std::vector<Box> cells(mesh.cells.size(), empty_box());
    for (unsigned cell = 0; cell < cells.size(); ++cell) {
      const CellShape shape = placement.shape(cell);
      for (unsigned i = 0; i < n_nodes(mesh.dim, shape.degree); ++i) {
        include(cells[cell], shape.node(i));
        include(bounds, shape.node(i));
        include(seen, turned(shape.node(i)));
      }
    }
    for (Box *box : {&bounds, &seen})
      for (unsigned d = 0; d < 3; ++d) {
        (*box)[0][d] = ranks::min((*box)[0][d]);
        (*box)[1][d] = ranks::max((*box)[1][d]);
      }
    for (const auto &[low, high] : cells) {
      double &clearance = clearances.emplace_back(-HUGE_VAL);
      for (unsigned d = 0; d < mesh.dim; ++d)
        clearance = std::max(
            clearance,
            (bounds[0][d] + bounds[1][d] - low[d] - high[d]) / 2 / (high[d] - low[d]) + 1e-6);
    }
    const double wide = seen[1][0] - seen[0][0], tall = seen[1][1] - seen[0][1];
    const double aspect = std::clamp(wide / tall, 1 / greatest_aspect, greatest_aspect);
    is_stretched = aspect != wide / tall;
    const double width = std::min(greatest_width, greatest_height * aspect);
    sizes = {static_cast<unsigned>(width), static_cast<unsigned>(width / aspect)};
  }

  std::string describe_view() const {
    std::vector<std::string> ranges(mesh.dim);
    for (unsigned d = 0; d < mesh.dim; ++d)
      ranges[d] = formatted("%c from %.4g to %.4g", 'x' + d, bounds[0][d], bounds[1][d]);
    return joined(ranges) +
           (mesh.dim == 3 ? ". The corner of greatest x, y and z is cut away, and y points up."
                          : ".") +
           (is_stretched ? " The pictures are not to scale." : "") +
           " Lines are contours at tenths of each scale" +
           (mesh.dim == 2 ? ", or the streamlines of a vector that is no displacement." : ".");
  }

  Place on_screen(const Place &place) const {
    const Place p = turned(place);
    const double across = sizes[0] / (seen[1][0] - seen[0][0]);
    return {(p[0] - seen[0][0]) * across,
            (seen[1][1] - p[1]) / (seen[1][1] - seen[0][1]) * sizes[1],
            (p[2] - seen[0][2]) * across};
  }

  Raster::Corner corner(const Point &at) const {
    const Coordinates place = arrays.place(at, values.scratch());
    Raster::Corner result = {on_screen({place[0], place[1], place[2]}), {}};
    for (const Arrays::Array &array : shown) {
      Place parts = {};
      for (std::size_t k = 0; k < array.size; ++k)
        parts.at(k) = arrays.columns[array.first + k](at, values.scratch().zone);
      result.values.push_back(static_cast<float>(
          array.size == 1 ? parts[0] : std::hypot(std::hypot(parts[0], parts[1]), parts[2])));
      // Beside a swirl, so little flow in the plane is an error of the mesh.
      constexpr double least_share_in_plane = 1e-4;
      const double weight =
          std::hypot(parts[0], parts[1]) < least_share_in_plane * std::abs(parts[2]) ? 0 : 1;
      for (unsigned d = 0; d < 2 && has_streamlines(array); ++d)
        result.values.push_back(static_cast<float>((d == 0 ? weight : -weight) * parts[d] *
                                                   sizes[d] / (seen[1][d] - seen[0][d])));
    }
    result.values.push_back(static_cast<float>(at.degree()));
    return result;
  }

  void paint_patch(unsigned cell, int face, Raster &raster) {
    const double pixels = mesh.cells[cell].size * sizes[0] / (seen[1][0] - seen[0][0]);
    const auto n =
        static_cast<unsigned>(std::clamp(pixels / 4, 1.0, 4.0 * mesh.cells[cell].degree));
    values.reinit(cell, mesh.rules.lattice(n, face), x);
    const Place normal = turned(values.points()[values.points().size() / 2].normal);
    if (mesh.dim == 3 && normal[2] < -0.5)
      return;
    const double light =
        mesh.dim == 2 ? 1 : std::clamp(0.72 + 0.22 * normal[2] + 0.14 * normal[1], 0.5, 1.0);
    std::vector<Raster::Corner> corners;
    for (std::size_t q = 0; q < values.points().size(); ++q)
      corners.push_back(corner(values.at(q)));
    for (unsigned k = 0; k < n * n; ++k) {
      const Raster::Corner *low = &corners[k + k / n], *high = low + n + 1;
      raster.fill(low[0], low[1], high[1], light);
      raster.fill(low[0], high[1], high[0], light);
    }
    for (unsigned k = 0; k < n; ++k)
      for (const unsigned side : {0U, n}) {
        raster.stroke(corners[side * (n + 1) + k].place, corners[side * (n + 1) + k + 1].place, 2);
        raster.stroke(corners[k * (n + 1) + side].place, corners[(k + 1) * (n + 1) + side].place,
                      2);
      }
  }

  const LocalMesh &mesh;
  const Values &x;
  CellValues values;
  Arrays arrays;
  std::vector<Arrays::Array> shown;
  std::set<std::string> displacements;
  Box bounds = empty_box(), seen = empty_box();
  std::vector<double>
      clearances; ///< For each cell, how many of its own widths it lies from what is cut away.
  std::array<unsigned, 2> sizes = {};
  bool is_stretched = false;
};

} // namespace

Gallery draw_fields(const System &system, const Values &x, std::size_t most_arrays) {
  return Painter(system, x, most_arrays).paint();
}

} // namespace convecta::internal
