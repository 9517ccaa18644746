#include "tracer_files.h"

#include <convecta/advanced/bytes.h>
#include <convecta/advanced/files.h>
#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

#include <numeric>

namespace convecta {
namespace {

/// Points with named values, and cells of one or two points each.
struct PointCloud {
  void write(const std::filesystem::path &file, std::int64_t cell_size) const {
    constexpr std::uint8_t vtk_vertex = 1, vtk_line = 3;
    std::vector<std::int64_t> ends;
    for (std::int64_t end = cell_size; end <= static_cast<std::int64_t>(cells.size());
         end += cell_size)
      ends.push_back(end);
    ByteWriter data;
    const auto array = [&](const std::string &attributes, const auto &values) {
      std::string tag = "<DataArray " + attributes +
                        formatted(" format=\"appended\" offset=\"%zu\"/>\n", data.bytes.size());
      data.add_list(std::string_view(reinterpret_cast<const char *>(values.data()),
                                     values.size() * sizeof values[0]));
      return tag;
    };
    write_text_file(file, [&](std::ostream &out) {
      out << "<?xml version=\"1.0\"?>\n"
          << R"(<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">)"
          << formatted(
                 "\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n",
                 places.size() / 3, ends.size())
          << "<Points>\n"
          << array(R"(type="Float64" NumberOfComponents="3")", places) << "</Points>\n<Cells>\n"
          << array(R"(type="Int64" Name="connectivity")", cells)
          << array(R"(type="Int64" Name="offsets")", ends)
          << array(R"(type="UInt8" Name="types")",
                   std::vector(ends.size(), cell_size == 1 ? vtk_vertex : vtk_line))
          << "</Cells>\n<PointData>\n";
      for (const auto &[name, numbers] : values)
        out << array(R"(type="Float64" Name=")" + escaped_markup(name) + "\"", numbers);
      out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_"
          << data.bytes << "\n</AppendedData>\n</VTKFile>\n";
    });
  }

  std::vector<double> places;
  std::vector<std::int64_t> cells;
  std::map<std::string, std::vector<double>> values;
};

/// Calls a function on the first rank with the tracers of all, in the order of their numbers.
void with_all(const Swarm &swarm, const std::function<void(const std::vector<Tracer> &)> &use) {
  std::vector<double> numbers = ranks::gather(swarm.numbers);
  ranks::on_first([&] {
    const Swarm whole = {numbers, swarm.n_integrals};
    std::vector<Tracer> tracers;
    tracers.reserve(whole.size());
    for (std::size_t i = 0; i < whole.size(); ++i)
      tracers.push_back(whole[i]);
    std::sort(tracers.begin(), tracers.end(),
              [](const Tracer &a, const Tracer &b) { return a.id() < b.id(); });
    use(tracers);
  });
}

} // namespace

TracerFiles::TracerFiles(const std::string &output_folder, const std::string &name,
                         std::vector<std::string> integrals)
    : folder(std::filesystem::path(output_folder) / "tracers"), stem(identifier(name)),
      integrals(std::move(integrals)) {}

void TracerFiles::remove() const {
  ranks::on_first([&] {
    make_folder(folder);
    for (const char *ending : {".csv", ".pvd", "-paths.vtu"})
      std::filesystem::remove(folder / (stem + ending));
    std::size_t frame = 0;
    while (std::filesystem::remove(folder / (stem + formatted("-%05zu.vtu", frame))))
      ++frame;
  });
}

void TracerFiles::write_table(const Swarm &swarm) const {
  with_all(swarm, [&](const std::vector<Tracer> &tracers) {
    make_folder(folder);
    write_text_file(folder / (stem + ".csv"), [&](std::ostream &out) {
      out << "tracer,weight,x0,y0,z0,x,y,z,age,has_left";
      for (const std::string &name : integrals)
        out << "," << csv_text(name);
      out << "\n";
      for (const Tracer &tracer : tracers) {
        const Triple start = tracer.start(), end = tracer.place();
        std::vector<double> row = {tracer.id(),  tracer.weight(),
                                   start[0],     start[1],
                                   start[2],     end[0],
                                   end[1],       end[2],
                                   tracer.age(), tracer.state() == Tracer::State::left ? 1.0 : 0.0};
        row.insert(row.end(), tracer.integrals(), tracer.integrals() + integrals.size());
        out << csv_line(row);
      }
    });
  });
}

void TracerFiles::write_paths(const std::vector<double> &paths) const {
  const std::vector<double> all = ranks::gather(paths);
  ranks::on_first([&] {
    std::vector<const double *> points;
    for (std::size_t i = 0; i < all.size(); i += path_point_width)
      points.push_back(&all[i]);
    // At a periodic pair, the end of one line and the start of the next have the same age.
    std::stable_sort(points.begin(), points.end(), [](const double *a, const double *b) {
      return std::tuple(a[0], a[1], -a[5]) < std::tuple(b[0], b[1], -b[5]);
    });
    PointCloud cloud;
    for (std::int64_t i = 0; i < static_cast<std::int64_t>(points.size()); ++i) {
      const double *point = points[i];
      cloud.values["tracer"].push_back(point[0]);
      cloud.values["age"].push_back(point[1]);
      cloud.places.insert(cloud.places.end(), point + 2, point + 5);
      if (i > 0 && point[5] != 0 && points[i - 1][0] == point[0])
        cloud.cells.insert(cloud.cells.end(), {i - 1, i});
    }
    make_folder(folder);
    if (!cloud.cells.empty())
      cloud.write(folder / (stem + "-paths.vtu"), 2);
  });
}

void TracerFiles::write_frame(const Swarm &swarm, const std::vector<double> &times) const {
  with_all(swarm, [&](const std::vector<Tracer> &tracers) {
    PointCloud cloud;
    const auto add = [&](const std::string &name, const auto &value) {
      std::vector<double> &numbers = cloud.values[name];
      numbers.resize(tracers.size());
      std::transform(tracers.begin(), tracers.end(), numbers.begin(), value);
    };
    add("tracer", [](const Tracer &tracer) { return tracer.id(); });
    add("age", [](const Tracer &tracer) { return tracer.age(); });
    add("has_left",
        [](const Tracer &tracer) { return tracer.state() == Tracer::State::left ? 1.0 : 0.0; });
    for (std::size_t k = 0; k < integrals.size(); ++k)
      add(integrals[k], [k](const Tracer &tracer) { return tracer.integrals()[k]; });
    for (const Tracer &tracer : tracers)
      for (const double coordinate : tracer.place())
        cloud.places.push_back(coordinate);
    cloud.cells.resize(tracers.size());
    std::iota(cloud.cells.begin(), cloud.cells.end(), 0);
    const auto file_name = [&](std::size_t frame) { return stem + formatted("-%05zu.vtu", frame); };
    make_folder(folder);
    cloud.write(folder / file_name(times.size() - 1), 1);
    write_text_file(folder / (stem + ".pvd"), [&](std::ostream &out) {
      out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
             "version=\"0.1\">\n<Collection>\n";
      for (std::size_t frame = 0; frame < times.size(); ++frame)
        out << "<DataSet timestep=\"" << exact_text(times[frame]) << "\" file=\""
            << escaped_markup(file_name(frame)) << "\"/>\n";
      out << "</Collection>\n</VTKFile>\n";
    });
  });
}

} // namespace convecta
