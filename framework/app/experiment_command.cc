#include "app/experiment_command.h"

#include "app/case.h"
#include "output/csv_file.h"
#include "plugins/model_input.h"
#include "plugins/registry.h"
#include "plugins/site.h"
#include "runtime/files.h"
#include "runtime/ranks.h"
#include "runtime/text.h"

namespace convecta::internal {
namespace {

std::vector<Curve> curves_of(const Model &model) {
  Site site(model, model.materials.front().regions.labels);
  std::fill(site.data.typical_slopes.begin(), site.data.typical_slopes.end(), 1e-30);
  Specimen specimen(site.data);
  std::vector<Curve> curves = model.experiments.front().plugin->run(specimen);
  if (!site.material.complaint.empty())
    throw InputError(site.material.complaint);
  return curves;
}

void write_curve(const std::filesystem::path &file, const Curve &curve) {
  write_text_file(file, [&](std::ostream &out) {
    out << CsvFile::header(curve.columns);
    for (const std::vector<double> &row : curve.rows)
      out << CsvFile::line(row);
  });
}

} // namespace

void run_experiment(const CommandLine &command_line, Log &log) {
  Section root = read_parameters(command_line);
  ranks::on_first([&] {
    const Registration *experiment = find_plugin(Experiment::kind, command_line.model);
    if (experiment == nullptr) {
      std::vector<std::string> commands = plugin_names(Experiment::kind);
      commands.insert(commands.end(), {"mesh", "new-plugin", "study"});
      throw InputError("There is no command " + in_quotes(command_line.model) + "." +
                       suggestion(command_line.model, commands));
    }
    Frame frame;
    frame.dimension = 3;
    Model model(Scope(root), frame, {{"all"}, {}, false});
    read_experiment(root, *experiment, model);
    const std::vector<Curve> curves = curves_of(model);

    const OutputSettings output = read_output_folder(root, command_line);
    if (std::error_code error; !std::filesystem::create_directories(output.folder, error) && error)
      throw InputError(output.origin, "Cannot write to a folder " + in_quotes(output.folder) + ".");
    for (const Curve &curve : curves) {
      const std::filesystem::path file = output.folder / (identifier(curve.name) + ".csv");
      write_curve(file, curve);
      log.line("Wrote " + file.string());
    }
  });
}

} // namespace convecta::internal
