#include "results/verdicts.h"

#include <convecta/advanced/text.h>

namespace convecta::internal {

std::string Verdict::text() const {
  std::vector<std::string> items;
  items.reserve(checks.size());
  for (const Check &check : checks)
    items.push_back(check.text + (check.holds ? ": ok" : ": MISSED"));
  return joined(items, "   ");
}

std::vector<Verdict> judge(const PluginSet &plugins, const std::vector<double> &values,
                           bool with_checks) {
  std::vector<Verdict> verdicts;
  auto next = values.begin();
  for (const Result &result : plugins.results) {
    const double value = next != values.end() ? *next++ : NAN;
    if (!result.requests.table_columns.empty())
      continue;
    Verdict &verdict = verdicts.emplace_back(Verdict{result.name, value});
    if (!with_checks)
      continue;
    if (result.expected) {
      const double error = value == *result.expected ? 0 : std::abs(value / *result.expected - 1);
      verdict.expected = result.expected;
      verdict.error = error;
      verdict.checks.push_back({formatted("expected %.12g, off by %.1e, tolerance %g",
                                          *result.expected, error, *result.tolerance),
                                error <= *result.tolerance});
    }
    if (result.at_least)
      verdict.checks.push_back(
          {formatted("at least %g", *result.at_least), value >= *result.at_least});
    if (result.at_most)
      verdict.checks.push_back(
          {formatted("at most %g", *result.at_most), value <= *result.at_most});
  }
  return verdicts;
}

bool log_verdicts(const std::vector<Verdict> &verdicts, Log &log) {
  if (!verdicts.empty())
    log.line("\nResults");
  for (const Verdict &verdict : verdicts)
    log.line(formatted("  %-22s %18.12g", verdict.name.c_str(), verdict.value) +
             (verdict.checks.empty() ? "" : "   ") + verdict.text());
  return std::all_of(verdicts.begin(), verdicts.end(), std::mem_fn(&Verdict::holds));
}

} // namespace convecta::internal
