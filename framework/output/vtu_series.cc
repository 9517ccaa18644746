#include "output/vtu_series.h"

#include "output/arrays.h"
#include "output/shared_files.h"
#include "runtime/files.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

#include <deal.II/base/data_out_base.h>

#include <cctype>

namespace convecta::internal {
namespace {

namespace fs = std::filesystem;
namespace vtk = dealii::DataOutBase;

/// With their names as deal.II wants them.
struct VtkArrays : Arrays {
  explicit VtkArrays(const Model &model) : Arrays(model) {
    for (const auto &[array, first, size] : arrays) {
      if (size > 1)
        vectors.emplace_back(first, first + size - 1, array,
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
      names.insert(names.end(), size, array);
    }
  }

  std::vector<std::string> names;
  std::vector<std::tuple<unsigned, unsigned, std::string,
                         dealii::DataComponentInterpretation::DataComponentInterpretation>>
      vectors;
};

/// VTK 9 swapped two edges of the Lagrange hexahedron. ParaView converts a file in the old order,
/// but does so anew after each piece. So a file of several pieces gets the new order, and the
/// version that says so.
bool needs_new_order(const LocalMesh &mesh) { return mesh.dim == 3 && ranks::count() > 1; }

std::string header(const LocalMesh &mesh, const vtk::VtkFlags &flags) {
  std::ostringstream out;
  vtk::write_vtu_header(out, flags);
  std::string text = out.str();
  const std::string old_version = R"(version="0.1")";
  return needs_new_order(mesh)
             ? text.replace(text.find(old_version), old_version.size(), R"(version="2.2")")
             : text;
}

template <int dim>
void write_piece(const System &system, const Values &x, const VtkArrays &arrays,
                 const vtk::VtkFlags &flags, std::ostream &out) {
  const LocalMesh &mesh = system.discretization.mesh;
  const std::size_t n_columns = arrays.columns.size();

  CellValues values = system.cell_values();
  const auto fill = [&](vtk::Patch<dim, dim> &patch, unsigned q, const Point &at) {
    for (unsigned k = 0; k < n_columns; ++k)
      patch.data(k, q) = static_cast<float>(arrays.columns[k](at, values.site().zone));
    const Coordinates place = arrays.place(at, values.site());
    for (unsigned d = 0; d < dim; ++d)
      patch.data(n_columns + d, q) = static_cast<float>(place[d]);
  };
  std::vector<vtk::Patch<dim, dim>> patches(mesh.cells.size());
  for (unsigned cell = 0; cell < patches.size(); ++cell) {
    vtk::Patch<dim, dim> &patch = patches[cell];
    patch.patch_index = cell;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.n_subdivisions = mesh.cells[cell].degree;
    patch.points_are_available = true;
    values.reinit(cell, mesh.rules.lattice(patch.n_subdivisions), x);
    patch.data.reinit(n_columns + dim, values.points().size());
    for (unsigned q = 0; q < values.points().size(); ++q)
      fill(patch, q, values.at(q));
  }
  // Quantities such as the wall shear stress need the normal, which exists only on faces.
  for (const Face &face : mesh.faces) {
    if (face.other_zone && system.sites[*face.other_zone].zone.has_field ==
                               system.sites[mesh.cells[face.cell].zone].zone.has_field)
      continue;
    vtk::Patch<dim, dim> &patch = patches[face.cell];
    values.reinit(face.cell, mesh.rules.lattice(patch.n_subdivisions, face.number), x);
    const std::vector<unsigned> points = face_nodes(dim, patch.n_subdivisions, face.number);
    for (unsigned q = 0; q < points.size(); ++q)
      fill(patch, points[q], values.at(q));
  }
  for (vtk::Patch<dim, dim> &patch : patches)
    for (unsigned n = patch.n_subdivisions, k = 1; needs_new_order(mesh) && k < n; ++k)
      for (unsigned row = 0, edge = (n + 1) * (n + (n + 1) * k); row < patch.data.n_rows(); ++row)
        std::swap(patch.data(row, edge), patch.data(row, edge + n));
  vtk::write_vtu_main(patches, arrays.names, arrays.vectors, flags, out);
}

std::string frame_stem(std::size_t frame) { return formatted("solution-%05zu", frame); }

/// None for a file of the user's.
std::optional<double> frame_of(const fs::path &file) {
  const std::string stem = file.stem(), prefix = "solution-";
  if ((file.extension() != ".vtu" && file.extension() != ".pvtu") || stem.rfind(prefix, 0) != 0 ||
      stem.find_first_not_of("0123456789.", prefix.size()) != std::string::npos)
    return std::nullopt;
  return std::floor(std::strtod(&stem[prefix.size()], nullptr));
}

} // namespace

void VtuSeries::validate(const System &system, const Values &x) {
  const LocalMesh &mesh = system.discretization.mesh;
  CellValues values = system.cell_values();
  for (const OutputQuantity &quantity : system.model->output_quantities) {
    std::set<unsigned> zones;
    ranks::together([&] {
      for (unsigned cell = 0; cell < mesh.cells.size(); ++cell) {
        const unsigned zone = mesh.cells[cell].zone;
        if (!system.sites[zone].zone.provides(quantity.needs) || !zones.insert(zone).second)
          continue;
        values.reinit(cell, mesh.rules.gauss(1), x);
        for (const PointExpression *expression : quantity.needs.expressions)
          evaluate(*expression, values.at(0));
      }
    });
    if (!ranks::any(!zones.empty()))
      throw InputError(quantity.needs.expressions[0]->origin,
                       "No cell has all that " + in_quotes(quantity.name) + " reads.");
  }
}

void VtuSeries::start(std::vector<double> earlier_labels) {
  labels = std::move(earlier_labels);
  ranks::on_first([&] {
    if (labels.empty())
      fs::remove(folder / "solution.pvd");
    else
      write_list();
    std::error_code missing;
    for (const fs::path &file :
         std::vector<fs::path>(fs::directory_iterator(folder / "solution", missing), {}))
      if (frame_of(file) >= static_cast<double>(labels.size()))
        fs::remove(file);
  });
}

void VtuSeries::write_list() const {
  std::vector<std::pair<double, std::string>> records;
  for (std::size_t frame = 0; frame < labels.size(); ++frame)
    records.emplace_back(labels[frame], "solution/" + frame_stem(frame) + ".pvtu");
  write_text_file(folder / "solution.pvd",
                  [&](std::ostream &out) { vtk::write_pvd_record(out, records); });
}

void VtuSeries::add(const System &system, const Values &x, double label) {
  const VtkArrays arrays(*system.model);
  system.relays.update(x);
  vtk::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = vtk::VtkFlags::best_speed;
  flags.write_higher_order_cells = true;

  const std::string stem = frame_stem(labels.size());
  const auto piece_name = [&](unsigned number) { return stem + formatted(".%04u.vtu", number); };
  ranks::on_first([&] { fs::create_directories(folder / "solution"); });
  std::ostringstream piece, tail;
  vtk::write_vtu_footer(tail);
  ranks::together([&] {
    if (const LocalMesh &mesh = system.discretization.mesh; !mesh.cells.empty())
      (mesh.dim == 2 ? write_piece<2> : write_piece<3>)(system, x, arrays, flags, piece);
  });

  std::vector<std::string> pieces;
  for (const unsigned number :
       write_shared_files([&](unsigned k) { return folder / "solution" / piece_name(k); },
                          header(system.discretization.mesh, flags), piece.str(), tail.str()))
    pieces.push_back(piece_name(number));
  labels.push_back(label);
  ranks::on_first([&] {
    write_text_file(folder / "solution" / (stem + ".pvtu"), [&](std::ostream &out) {
      vtk::write_pvtu_record(out, pieces, arrays.names, arrays.vectors, flags);
    });
    write_list();
  });
}

} // namespace convecta::internal
