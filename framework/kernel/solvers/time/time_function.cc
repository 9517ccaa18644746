#include "input/reader.h"
#include "solvers/time/signal.h"

#include <convecta/advanced/time_function.h>

namespace convecta {

TimeFunction::TimeFunction(Parameters &in, const std::string &name, double end) {
  const internal::Reader &reader = internal::Reader::of(in);
  const Origin origin = reader.origin_of(name);
  const internal::Expression expression = reader.scope.compile(in.text(name, ""), origin);
  for (const std::string &variable : expression.variables())
    if (variable != "t")
      reader.scope.reject_name(variable, origin, {"t"});
  value = [expression](const Real &time) {
    return expression.evaluate<Real>([&](unsigned /*variable*/) { return time; });
  };
  const internal::Signal signal(expression, {0}, 0, origin, 0, end);
  for (const internal::Signal::Break &one : signal.breaks)
    breaks.push_back({one.before, one.after});
  peaks = signal.peaks;
}

} // namespace convecta
