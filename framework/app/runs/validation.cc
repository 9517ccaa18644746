#include "app/runs/validation.h"

#include "adaptivity/assessment.h"
#include "solvers/linear/scales.h"

namespace convecta::internal {

void validate_level(const Case &problem, const Level &level, Log &log) {
  const Log::Stopwatch stopwatch(log, "postprocessing");
  level.system->set_ranges(field_ranges(*level.discretization, level.x), true);
  OutputFolder::validate(problem.output, level);
  if (problem.adaptivity)
    validate_indicators(*problem.adaptivity, level);
}

} // namespace convecta::internal
