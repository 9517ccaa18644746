// An experiment on a material, at one value of the constants.
#pragma once

#include "app/case.h"
#include "plugins/point_scratch.h"
#include <convecta/advanced/report.h>

#include <convecta/advanced/experiment.h>

namespace convecta::internal {

class Bench {
public:
  Bench(Section &root, const Registration &experiment, const Constants &constants = {});

  /// Both throw for what the material has to complain about.
  std::vector<Curve> run();
  std::vector<double> repeat(const Curve &curve, const std::vector<double> &inputs);

  const Experiment &experiment() const { return *plugins.experiments.front().plugin; }

  PluginSet plugins;

private:
  void check() const;

  std::unique_ptr<PointScratch> scratch;
};

/// One column against the last input, with a line for each value of the other inputs.
std::vector<Plot::Line> lines_of(const Curve &curve, std::size_t column);

/// Makes the output folder, and returns it.
std::filesystem::path make_output_folder(Section &root, const CommandLine &command_line);

void write_curve(const std::filesystem::path &file, const Curve &curve);

} // namespace convecta::internal
