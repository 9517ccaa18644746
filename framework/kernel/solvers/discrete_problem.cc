#include "solvers/discrete_problem.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

DiscreteProblem::DiscreteProblem(const Mesh &mesh, std::unique_ptr<PluginSet> plugins, Log &log,
                                 unsigned extra_degree)
    : scales(plugins->fields.size()) {
  const Log::Stopwatch stopwatch(log, "mesh and unknowns");
  discretization = std::make_unique<Discretization>(mesh, *plugins, extra_degree);
  system = std::make_unique<System>(*discretization, std::move(plugins));
  x = system->initial_state();
  if (discretization->layout().n_global > 0)
    log.line(
        formatted("\n%zu cells, %zu unknowns", mesh.n_cells(), discretization->layout().n_global));
}

} // namespace convecta::internal
