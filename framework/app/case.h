// A parameter file, read and checked as far as that takes no unknowns.
#pragma once

#include "adaptivity/adaptivity_settings.h"
#include "app/command_line.h"
#include "output/output_folder.h"
#include "solvers/solver_settings.h"
#include "solvers/time_settings.h"

namespace convecta::internal {

/// The file with the command line's overrides, whose libraries are then loaded. Collective.
Section read_parameters(const CommandLine &command_line);

/// With only the folder and its origin.
OutputSettings read_output_folder(Section &root, const CommandLine &command_line);

class Case {
public:
  /// Collective.
  explicit Case(const CommandLine &command_line);

  /// For a value of the continued constant, if there is one.
  std::unique_ptr<Model> model(double value);
  ModelFactory model_factory();

  /// The values of the continued constant that get results; without one, just 0.
  std::vector<double> stops() const;
  /// Takes the mesh to its base cells.
  void refine_fully(Log &log) const;

  Section parameters;
  std::unique_ptr<Mesh> mesh;
  std::optional<SolverSettings> solver;
  std::optional<TimeSettings> time;
  std::optional<AdaptivitySettings> adaptivity;
  OutputSettings output;
  Frame frame;

private:
  void check_continuation(const Scope &of_mesh);
};

} // namespace convecta::internal
