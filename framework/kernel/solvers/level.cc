#include "solvers/level.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

Level::Level(const Mesh &mesh, std::unique_ptr<Model> model, Log &log, unsigned extra_degree)
    : scales(model->fields.size()) {
  const Log::Stopwatch stopwatch(log, "mesh and unknowns");
  discretization = std::make_unique<Discretization>(mesh, *model, extra_degree);
  system = std::make_unique<System>(*discretization, std::move(model));
  x = system->initial_state();
  if (discretization->layout().n_global > 0)
    log.line(
        formatted("\n%zu cells, %zu unknowns", mesh.n_cells(), discretization->layout().n_global));
}

} // namespace convecta::internal
