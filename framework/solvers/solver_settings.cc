#include "solvers/solver_settings.h"

#include "input/reader.h"
#include "runtime/text.h"

#include <algorithm>

namespace convecta::internal {
namespace {

ContinuationSettings read_continuation(Section &section, const Scope &scope) {
  Reader reader(section, scope);
  Parameters in(reader);
  ContinuationSettings settings;
  settings.constant = in.text("Constant", "The constant that is walked to its value.");
  settings.origin = reader.origin_of("Constant");
  const std::vector<std::string> names = scope.constant_names();
  if (std::count(names.begin(), names.end(), settings.constant) == 0)
    in.reject("Constant", "There is no constant " + in_quotes(settings.constant) + "." +
                              suggestion(settings.constant, names));
  const double start = settings.start = in.number("Start", "", "The value to start from.");
  const double end = scope.number(settings.constant, settings.origin);

  std::vector<double> &stops = settings.stops;
  stops = in.numbers("Report at", "", "Values on the way that get their own results.", 0, "");
  for (const double stop : stops)
    if (stop < std::min(start, end) || stop > std::max(start, end))
      in.reject("Report at", formatted("%g is not on the way from %g to %g.", stop, start, end));
  stops.push_back(end);
  std::sort(stops.begin(), stops.end(),
            [&](double a, double b) { return std::abs(a - start) < std::abs(b - start); });
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  return settings;
}

} // namespace

SolverSettings::SolverSettings(Section &section, const Scope &scope) {
  Reader reader(section, scope);
  Parameters in(reader);
  const std::string name =
      in.choice("Method", "Automatic is Newton, with Picard where that stalls.",
                {"automatic", "newton", "picard"});
  method = name == "newton"   ? Method::newton
           : name == "picard" ? Method::picard
                              : Method::automatic;
  tolerance = in.number("Tolerance", "", "The error left in each field, relative to its range.",
                        1e-10, {0, 0.1, true});
  most_iterations = in.integer("Maximum iterations", "For one nonlinear solve.", 100, at_least(1));
  coarse_levels_first =
      in.flag("Coarse levels first", "Start from the solution on the next coarser mesh.", true);
  reuse_factors = in.flag("Reuse factors", "Precondition GMRES with earlier LU factors.", true);
  if (Section &part = section.enter("Continuation"); part.is_given)
    continuation = read_continuation(part, scope);
  section.reject_unread();
}

} // namespace convecta::internal
