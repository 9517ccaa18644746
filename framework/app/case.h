// A parameter file, read and checked as far as that takes no unknowns.
#pragma once

#include "app/command_line.h"
#include "output/output_folder.h"
#include "solvers/time_settings.h"

namespace convecta::internal {

/// The file with the command line's overrides, whose libraries are then loaded. Collective.
Section read_parameters(const CommandLine &command_line);

class Case {
public:
  /// Collective.
  explicit Case(const CommandLine &command_line);

  /// For a value of the continued constant, if there is one.
  std::unique_ptr<Model> model(double value);
  ModelFactory model_factory();

  /// The values of the continued constant that get results; without one, just 0.
  std::vector<double> stops() const;

  Section parameters;
  std::unique_ptr<Mesh> mesh;
  std::optional<SolverSettings> solver;
  std::optional<TimeSettings> time;
  OutputSettings output;

private:
  Frame frame;
};

} // namespace convecta::internal
