#include "app/commands/bench.h"

#include "plugins/plugin_input.h"

#include <convecta/advanced/files.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {

Bench::Bench(Section &root, const Registration &experiment, const Constants &constants)
    : plugins(Scope(root, constants), {3}, {{"all"}, {}, false}) {
  read_experiment(root, experiment, plugins);
  scratch = std::make_unique<PointScratch>(plugins, plugins.materials.front().regions.labels);
  std::fill(scratch->data.typical_slopes.begin(), scratch->data.typical_slopes.end(), 1e-30);
}

void Bench::check() const {
  if (!scratch->material.complaint.empty())
    throw InputError(scratch->material.complaint);
}

std::vector<Curve> Bench::run() {
  Specimen specimen(scratch->data);
  std::vector<Curve> curves = experiment().run(specimen);
  check();
  return curves;
}

std::vector<double> Bench::repeat(const Curve &curve, const std::vector<double> &inputs) {
  Specimen specimen(scratch->data);
  std::vector<double> row = experiment().repeat(specimen, curve, inputs);
  check();
  return row;
}

std::vector<Plot::Line> lines_of(const Curve &curve, std::size_t column) {
  const std::size_t last = curve.n_inputs - 1;
  std::map<std::vector<double>, Plot::Line> series;
  for (const std::vector<double> &row : curve.rows)
    series[{row.data(), row.data() + last}].points.push_back({row[last], row[column]});
  std::vector<Plot::Line> lines;
  for (auto &[inputs, line] : series) {
    for (std::size_t k = 0; k < last; ++k)
      line.name += (k > 0 ? ", " : "") + curve.columns[k] + formatted(" %g", inputs[k]);
    std::sort(line.points.begin(), line.points.end(),
              [](const auto &a, const auto &b) { return a[0] < b[0]; });
    line.colour = static_cast<int>(lines.size());
    lines.push_back(line);
  }
  return lines;
}

std::filesystem::path make_output_folder(Section &root, const CommandLine &command_line) {
  const OutputSettings output = read_output_folder(root, command_line);
  make_folder(output.folder, output.origin);
  return output.folder;
}

void write_curve(const std::filesystem::path &file, const Curve &curve) {
  write_text_file(file, [&](std::ostream &out) {
    out << CsvFile::header(curve.columns);
    for (const std::vector<double> &row : curve.rows)
      out << csv_line(row);
  });
}

} // namespace convecta::internal
