#include "app/runs/validation.h"

#include "adaptivity/assessment.h"
#include "fe/faceted_walls.h"
#include "solvers/linear/scales.h"

namespace convecta::internal {

void validate_problem(const Case &problem, const DiscreteProblem &discrete, Log &log) {
  const Log::Stopwatch stopwatch(log, "postprocessing");
  discrete.system->set_ranges(field_ranges(*discrete.discretization, discrete.x), true);
  OutputFolder::validate(problem.output, discrete);
  if (problem.adaptivity)
    validate_indicators(*problem.adaptivity, discrete);
  const System &system = *discrete.system;
  for (const auto *condition :
       conditions_on_facets(system.discretization, *system.plugins, system.prescriptions)) {
    const std::string &path = condition->requests.origin.path;
    log.warn(path, path +
                       ": This slides along a wall of many flat faces. If they stand for a round "
                       "wall, each kink holds the field back, and refining them makes that "
                       "worse. Give Mesh/Curved boundaries, or a mesh of second order.");
  }
}

} // namespace convecta::internal
