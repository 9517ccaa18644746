// A parameter file, read and checked as far as that takes no unknowns.
#pragma once

#include "adaptivity/adaptivity_settings.h"
#include "app/command_line.h"
#include "output/output_folder.h"
#include "remeshing/remeshing_settings.h"
#include "solvers/solver_settings.h"
#include "solvers/time/time_settings.h"

#include <convecta/advanced/analysis.h>

namespace convecta::internal {

/// The file with the command line's overrides, whose libraries are then loaded. Collective.
Section read_parameters(const CommandLine &command_line);

/// Compiles and opens the Additional shared libraries. The entry is left with absolute paths, so
/// that parameters.prm reruns the case from any folder.
void load_libraries(Section &root);

/// The entries Dimension and Swirl, and the section Discretization.
ProblemSettings read_problem_settings(Section &root, const Scope &scope);

/// With only the folder and its origin.
OutputSettings read_output_folder(Section &root, const CommandLine &command_line);

/// Values in place of those of the file.
using Constants = std::map<std::string, double>;

class Case {
public:
  /// Collective.
  explicit Case(const CommandLine &command_line);

  /// For a value of the continued constant, if there is one.
  std::unique_ptr<PluginSet> plugins(double value);
  PluginFactory plugin_factory();
  Constants constants_at(double value) const;
  std::unique_ptr<PluginSet> plugins_with(const Constants &constants);

  /// The base cells for a model in which one constant has changed a little; null if that leaves
  /// them as they are. Throws if they might not be the same cells.
  std::unique_ptr<Mesh> mesh_with(const std::string &constant, const PluginSet &plugins);

  /// The values of the continued constant that get results; without one, just 0.
  std::vector<double> stops() const;
  /// Takes the mesh to its base cells.
  void refine_fully(Log &log) const;

  Section parameters;
  std::unique_ptr<Mesh> mesh;
  std::optional<SolverSettings> solver;
  std::optional<TimeSettings> time;
  std::optional<AdaptivitySettings> adaptivity;
  std::optional<RemeshingSettings> remeshing;

  struct ChosenAnalysis {
    Section *section;
    std::unique_ptr<Analysis> plugin;
  };
  std::vector<ChosenAnalysis> analyses;

  OutputSettings output;
  ProblemSettings problem_settings;

private:
  void check_continuation();
  void read_analyses(const Scope &scope);

  Scope mesh_scope; ///< It knows which constants the mesh and the degree have used.
};

} // namespace convecta::internal
