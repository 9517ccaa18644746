#include "app/runs/validation.h"

#include "adaptivity/assessment.h"
#include "solvers/linear/scales.h"

namespace convecta::internal {

void validate_problem(const Case &problem, const DiscreteProblem &discrete, Log &log) {
  const Log::Stopwatch stopwatch(log, "postprocessing");
  discrete.system->set_ranges(field_ranges(*discrete.discretization, discrete.x), true);
  OutputFolder::validate(problem.output, discrete);
  if (problem.adaptivity)
    validate_indicators(*problem.adaptivity, discrete);
}

} // namespace convecta::internal
