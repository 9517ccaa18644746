#include "output/results.h"

#include "output/probe.h"
#include "runtime/text.h"

#include <algorithm>

namespace convecta::internal {
namespace {

/// Evaluates each postprocessor once, at the latest when a formula needs it.
class Postprocessing : public Solution {
public:
  Postprocessing(const System &system, const Values &x, double time, RunningValues &running)
      : model(*system.model), probe(system, x), time(time), running(running) {}

  const Finding &finding(const Result &result) {
    if (auto link = std::find(active.begin(), active.end(), &result); link != active.end()) {
      std::string cycle;
      for (; link != active.end(); ++link)
        cycle += (*link)->name + " -> ";
      throw InputError(result.needs.origin, "This depends on itself: " + cycle + result.name + ".");
    }
    const auto [place, is_new] = findings.try_emplace(&result);
    if (is_new) {
      active.push_back(&result);
      const double value = result.scale * result.plugin->evaluate(*this).value();
      place->second.value = running.add(result, model.start_time.value_or(0), time, value);
      active.pop_back();
    }
    return place->second;
  }

  Real integral(Domain domain, const Quantity &quantity) override {
    return probe.integral(extent(domain), quantity);
  }

  Real maximum(Domain domain, const Quantity &quantity) override {
    return probe.maximum(extent(domain), quantity);
  }

  std::vector<Real> at(Domain domain, const Coordinates &place,
                       const std::vector<Quantity> &quantities) override {
    return probe.at(extent(domain), {place[0], place[1], place[2]}, quantities);
  }

  Real flux(Domain boundary, Field<Scalar> field) override {
    return probe.flux(extent(boundary), field.index).at(0);
  }

  Vector flux(Domain boundary, Field<Vector> field) override {
    std::vector<double> components = probe.flux(extent(boundary), field.index);
    components.resize(3);
    return Vector({components[0], components[1], components[2]});
  }

  Real value(Formula formula) override {
    const auto &[expression, origin] = *formula.expression;
    std::vector<double> arguments;
    for (const std::string &name : expression.variables())
      arguments.push_back(finding(named(name, origin)).value);
    return expression.evaluate<double>([&](unsigned i) { return arguments[i]; });
  }

  void add_row(const std::vector<double> &row) override {
    if (row.size() != active.back()->needs.table_columns.size())
      reject("Model", "This plugin adds a row that does not fit the columns of its table.");
    findings[active.back()].table.push_back(row);
  }

  [[noreturn]] void reject(const std::string &entry, const std::string &why) override {
    throw InputError(Reader(*active.back()->section, model.scope).origin_of(entry), why);
  }

private:
  const Extent &extent(Domain domain) {
    if (domain.extent != nullptr)
      return *domain.extent;
    const Needs &needs = active.back()->needs;
    return whole_mesh.emplace_back(Extent{&needs, {true, {}, needs.origin}, std::nullopt});
  }

  const Result &named(const std::string &name, const Origin &origin) const {
    std::vector<std::string> names;
    const Result *found = nullptr;
    for (const Result &result : model.results) {
      if (!result.needs.table_columns.empty())
        continue;
      names.push_back(identifier(result.name));
      if (names.back() == name && found != nullptr)
        throw InputError(origin, in_quotes(name) + " fits both " + in_quotes(found->name) +
                                     " and " + in_quotes(result.name) + ".");
      found = names.back() == name ? &result : found;
    }
    if (found == nullptr)
      model.scope.reject_name(name, origin, names);
    return *found;
  }

  const Model &model;
  Probe probe;
  double time;
  RunningValues &running;
  std::map<const Result *, Finding> findings;
  std::vector<const Result *> active;
  std::list<Extent> whole_mesh;
};

} // namespace

double RunningValues::add(const Result &result, double start, double time, double value) {
  const std::string &kind = result.over_time;
  if (time == start)
    return kind == "integral" ? 0 : value;
  Record &record =
      records.try_emplace(result.name, Record{start, value, 0, value, value}).first->second;
  record = {time, value, record.integral + (time - record.time) * (record.value + value) / 2,
            min(Real(record.least), value).value(), max(Real(record.greatest), value).value()};
  if (kind == "maximum" || kind == "minimum")
    return kind == "maximum" ? record.greatest : record.least;
  if (kind == "integral" || kind == "mean")
    return record.integral / (kind == "mean" ? time - start : 1);
  return value;
}

std::vector<Finding> postprocess(const System &system, const Values &x, double time,
                                 RunningValues &running) {
  Postprocessing postprocessing(system, x, time, running);
  std::vector<Finding> findings;
  for (const Result &result : system.model->results)
    findings.push_back(postprocessing.finding(result));
  return findings;
}

bool report_results(const Model &model, const std::vector<Finding> &findings, bool with_checks,
                    Log &log) {
  if (!model.results.empty())
    log.line("\nResults");
  bool all_hold = true;
  auto finding = findings.begin();
  for (const Result &result : model.results) {
    const double value = finding++->value;
    if (!result.needs.table_columns.empty())
      continue;
    std::string line = formatted("  %-22s %18.12g", result.name.c_str(), value);
    const auto check = [&](const std::string &what, bool holds) {
      if (with_checks)
        line += "   " + what + (holds ? ": ok" : ": MISSED");
      all_hold &= holds || !with_checks;
    };
    if (result.expected) {
      const double error = std::abs(value / *result.expected - 1);
      check(formatted("expected %.12g, off by %.1e, tolerance %g", *result.expected, error,
                      *result.tolerance),
            error <= *result.tolerance);
    }
    if (result.at_least)
      check(formatted("at least %g", *result.at_least), value >= *result.at_least);
    if (result.at_most)
      check(formatted("at most %g", *result.at_most), value <= *result.at_most);
    log.line(line);
  }
  return all_hold;
}

} // namespace convecta::internal
