#include "app/commands/experiment_command.h"

#include "app/commands/bench.h"
#include "app/report/new_report.h"
#include "plugins/registry.h"

#include <convecta/advanced/ranks.h>
#include <convecta/advanced/text.h>

namespace convecta::internal {

void run_experiment(const CommandLine &command_line, Log &log) {
  Section parameters = read_parameters(command_line);
  const auto work = [&](Section &root) {
    const Registration *experiment = find_plugin(Experiment::kind, command_line.model);
    if (experiment == nullptr && command_line.model == "sweep")
      throw InputError("A sweep needs --vary NAME=1,2,3 or --rows FILE.csv.");
    if (experiment == nullptr) {
      std::vector<std::string> commands = plugin_names(Experiment::kind);
      commands.emplace_back("sweep");
      for (const auto &[name, action] : CommandLine::commands())
        commands.push_back(name);
      throw InputError("There is no command " + in_quotes(command_line.model) + "." +
                       suggestion(command_line.model, commands));
    }
    Bench bench(root, *experiment);
    bench.write_notes(root, log);
    const std::vector<Curve> curves = bench.run();
    const std::filesystem::path folder = make_output_folder(root, command_line);
    const std::string title =
        experiment->name + ": " + std::filesystem::path(*command_line.file).filename().string();
    const std::unique_ptr<Report> page = new_report();
    for (const Curve &curve : curves) {
      const std::filesystem::path file = folder / (identifier(curve.name) + ".csv");
      write_curve(file, curve);
      const auto n_open = std::count_if(curve.rows.begin(), curve.rows.end(),
                                        [](const auto &row) { return std::isnan(row.back()); });
      log.line("Wrote " + file.string() +
               (n_open > 0 ? formatted(", with no result in %td of its rows", n_open) : ""));
      plot_curve(curve, *page);
    }
    log.line("Wrote " + page->write(title, folder).string());
  };
  ranks::on_first([&] { with_physics_if_possible(parameters, log, work); });
}

} // namespace convecta::internal
