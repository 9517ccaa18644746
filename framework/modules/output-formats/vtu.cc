// solution.pvd, and the VTU files with high-order cells that it lists.
#include "shared_files.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/output_format.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <deal.II/base/data_out_base.h>

namespace convecta::output_formats {
namespace {

namespace fs = std::filesystem;
namespace vtk = dealii::DataOutBase;

/// The names of the columns, as deal.II wants them.
struct ColumnNames {
  explicit ColumnNames(const OutputFields &fields) {
    for (const auto &[array, first, size] : fields.arrays()) {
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

vtk::VtkFlags file_flags() {
  vtk::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.write_higher_order_cells = true;
#if DEAL_II_VERSION_GTE(9, 5, 0)
  flags.compression_level = vtk::CompressionLevel::best_speed;
#else
  flags.compression_level = vtk::VtkFlags::best_speed;
#endif
  return flags;
}

/// VTK 9 swapped two edges of the Lagrange hexahedron. ParaView converts a file in the old order,
/// but does so anew after each piece. So a file of several pieces gets the new order, and the
/// version that says so. All others keep the old version, since meshio reads no later one.
bool needs_new_order(unsigned dim) { return dim == 3 && ranks::count() > 1; }

/// deal.II writes the new order from 9.5 on.
bool must_swap_edges(unsigned dim) {
  constexpr bool library_has_new_order = DEAL_II_VERSION_GTE(9, 5, 0);
  return dim == 3 && needs_new_order(dim) != library_has_new_order;
}

template <int dim> void swap_edges(vtk::Patch<dim, dim> &patch) {
  const unsigned n = patch.n_subdivisions;
  for (unsigned k = 1; k < n; ++k) {
    const unsigned edge = (n + 1) * (n + (n + 1) * k);
    for (unsigned row = 0; row < patch.data.n_rows(); ++row)
      std::swap(patch.data(row, edge), patch.data(row, edge + n));
  }
}

std::string header(unsigned dim) {
  std::ostringstream out;
  vtk::write_vtu_header(out, file_flags());
  std::string text = out.str();
  const std::string key = "version=\"";
  const std::size_t start = text.find(key, text.find("<VTKFile")) + key.size();
  return text.replace(start, text.find('"', start) - start, needs_new_order(dim) ? "2.2" : "0.1");
}

template <int dim>
void write_piece(OutputFields &fields, const ColumnNames &columns, std::ostream &out) {
  const std::size_t n_columns = columns.names.size();
  std::vector<vtk::Patch<dim, dim>> patches(fields.n_cells());
  for (unsigned cell = 0; cell < patches.size(); ++cell) {
    const auto [degree, places, values] = fields.patch(cell);
    vtk::Patch<dim, dim> &patch = patches[cell];
    patch.patch_index = cell;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.n_subdivisions = degree;
    patch.points_are_available = true;
    patch.data.reinit(n_columns + dim, places.size());
    for (unsigned q = 0; q < places.size(); ++q)
      for (unsigned k = 0; k < n_columns + dim; ++k)
        patch.data(k, q) =
            static_cast<float>(k < n_columns ? values[q][k] : places[q][k - n_columns]);
    if (must_swap_edges(dim))
      swap_edges(patch);
  }
  vtk::write_vtu_main(patches, columns.names, columns.vectors, file_flags(), out);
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

void write_list(const fs::path &folder, const std::vector<double> &times) {
  std::vector<std::pair<double, std::string>> records;
  for (std::size_t frame = 0; frame < times.size(); ++frame)
    records.emplace_back(times[frame], "solution/" + frame_stem(frame) + ".pvtu");
  write_text_file(folder / "solution.pvd",
                  [&](std::ostream &out) { vtk::write_pvd_record(out, records); });
}

class Vtu : public OutputFormat {
public:
  explicit Vtu(Parameters & /*in*/) {}

  void start(const fs::path &folder, const std::vector<double> &times) const override {
    ranks::on_first([&] {
      if (times.empty())
        fs::remove(folder / "solution.pvd");
      else
        write_list(folder, times);
      std::error_code missing;
      const std::vector<fs::path> files(fs::directory_iterator(folder / "solution", missing), {});
      for (const fs::path &file : files)
        if (frame_of(file) >= static_cast<double>(times.size()))
          fs::remove(file);
    });
  }

  void write(OutputFields &fields, const fs::path &folder,
             const std::vector<double> &times) const override {
    const ColumnNames columns(fields);
    const std::string stem = frame_stem(times.size() - 1);
    const auto piece_name = [&](unsigned number) { return stem + formatted(".%04u.vtu", number); };
    ranks::on_first([&] { fs::create_directories(folder / "solution"); });
    std::ostringstream piece, tail;
    vtk::write_vtu_footer(tail);
    ranks::together([&] {
      if (fields.n_cells() > 0)
        (fields.dimension() == 2 ? write_piece<2> : write_piece<3>)(fields, columns, piece);
    });

    const std::vector<unsigned> numbers =
        write_shared_files([&](unsigned k) { return folder / "solution" / piece_name(k); },
                           header(fields.dimension()), piece.str(), tail.str());
    std::vector<std::string> pieces(numbers.size());
    std::transform(numbers.begin(), numbers.end(), pieces.begin(), piece_name);
    ranks::on_first([&] {
      write_text_file(folder / "solution" / (stem + ".pvtu"), [&](std::ostream &out) {
        vtk::write_pvtu_record(out, pieces, columns.names, columns.vectors, file_flags());
      });
      write_list(folder, times);
    });
  }
};

CONVECTA_PLUGIN(Vtu, "vtu", "High-order cells for ParaView, which solution.pvd lists.");

} // namespace
} // namespace convecta::output_formats
