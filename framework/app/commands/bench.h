// An experiment on a material, at one value of the constants.
#pragma once

#include "app/case.h"
#include "plugins/experiment_input.h"
#include "plugins/point_scratch.h"

#include <convecta/advanced/experiment.h>
#include <convecta/advanced/report.h>

namespace convecta::internal {

class Bench {
public:
  Bench(Section &root, const Registration &experiment, const Constants &constants = {});

  /// These throw for what the material has to complain about.
  std::vector<Curve> run();
  Curve repeat(const Curve &curve);
  Experiment::DataReduction reduce(std::vector<Curve> &data);

  /// Tells what was left out, and what is in doubt.
  void write_notes(Section &root, Log &log) const;

  const Experiment &experiment() const { return *plugins.experiments.front().plugin; }

  PluginSet plugins;
  ExperimentInput input;

private:
  void place_specimen();
  bool leave_out_fields_with_gradients();
  void check() const;

  std::unique_ptr<PointScratch> scratch;
};

/// Calls `work` with the case. If its specimen fails, and does not without the Physics, that result
/// stands, with a warning.
void with_physics_if_possible(Section &root, Log &log, const std::function<void(Section &)> &work);

/// One column against the abscissa, with a line for each value of the inputs before the last.
std::vector<Plot::Line> lines_of(const Curve &curve, std::size_t column);

/// A heading, and a plot of each column that is found.
void plot_curve(const Curve &curve, Report &page);

/// Makes the output folder, and returns it.
std::filesystem::path make_output_folder(Section &root, const CommandLine &command_line);

void write_curve(const std::filesystem::path &file, const Curve &curve);

} // namespace convecta::internal
