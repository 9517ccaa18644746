#include "results/results.h"

#include "results/local_cells.h"
#include "results/open_data.h"
#include "results/probe.h"

#include <convecta/advanced/inspector.h>
#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {
namespace {

const std::string over_time_key = "over time/", local_key = "local/";

/// Applies a result's entry Over time. Its memory has the last time and value, the integral, and
/// the two extremes. A last value of NaN stands for the next one.
double over_time(const std::string &kind, double start, double time, double value,
                 std::vector<double> &memory) {
  if (time == start)
    return kind == "integral" ? 0 : value;
  if (memory.empty())
    memory = {start, value, 0, value, value};
  const double last_time = memory[0], last_value = std::isnan(memory[1]) ? value : memory[1];
  const double integral = memory[2] + (time - last_time) * (last_value + value) / 2;
  const double least = min(Real(memory[3]), value).value(),
               greatest = max(Real(memory[4]), value).value();
  memory = {time, value, integral, least, greatest};
  if (kind == "maximum" || kind == "minimum")
    return kind == "maximum" ? greatest : least;
  return kind == "last" ? value : integral / (kind == "mean" ? time - start : 1);
}

/// Evaluates each postprocessor once, at the latest when a formula needs it.
class Postprocessing : public Solution {
public:
  Postprocessing(const System &system, const Values &x, double time, Memories &memories,
                 Differentiation *differentiation = nullptr)
      : plugins(*system.plugins), amounts_left(system.carried_out),
        probe(system, x, differentiation), local_cells(system, x),
        is_differentiated(differentiation != nullptr), time(time), memories(memories) {}

  const Real &value_of(const Result &result) {
    if (auto link = std::find(active.begin(), active.end(), &result); link != active.end()) {
      std::string cycle;
      for (; link != active.end(); ++link)
        cycle += (*link)->name + " -> ";
      throw InputError(result.requests.origin,
                       "This depends on itself: " + cycle + result.name + ".");
    }
    const auto [place, is_new] = values.try_emplace(&result);
    if (is_new) {
      active.push_back(&result);
      Real &value = place->second = result.scale * result.plugin->evaluate(*this);
      if (!result.over_time.empty())
        value = over_time(result.over_time, *plugins.start_time, time, value.value(),
                          memories[over_time_key + result.name]);
      active.pop_back();
    }
    return place->second;
  }

  Real integral(Domain domain, const Quantity &quantity) override {
    return probe.integral(extent(domain), quantity);
  }

  Real line_integral(Domain domain, const Quantity &quantity) override {
    return probe.integral(extent(domain), quantity, false);
  }

  bool is_periodic() const override {
    return std::any_of(plugins.conditions.begin(), plugins.conditions.end(),
                       [](const auto &condition) { return condition.requests.is_periodic; });
  }

  bool was_inside(Domain domain, const Coordinates &place) override {
    return probe.was_inside(extent(domain), {place[0], place[1], place[2]});
  }

  Real maximum(Domain domain, const Quantity &quantity) override {
    return probe.maximum(extent(domain), quantity);
  }

  std::vector<Real> at(Domain domain, const Coordinates &place,
                       const std::vector<Quantity> &quantities) override {
    return probe.at(extent(domain), {place[0], place[1], place[2]}, quantities);
  }

  Real flux(Domain boundary, Field<Scalar> field) override {
    return probe.flux(extent(boundary), field.index)[0];
  }

  Vector flux(Domain boundary, Field<Vector> field) override {
    return probe.flux(extent(boundary), field.index);
  }

  double carried_out(Component state) override {
    if (!plugins.fields[state.field].advection)
      reject("Field", "This is no state that is kept at the integration points.");
    const auto found = amounts_left.find(component_name(plugins, state));
    return found != amounts_left.end() ? found->second : 0;
  }

  std::vector<double> finding(const std::string &name) override {
    const auto found = plugins.published->find(name);
    if (found == plugins.published->end())
      return {};
    return is_differentiated ? std::vector<double>(found->second.size(), NAN) : found->second;
  }

  Real value(Formula formula) override {
    const auto &[expression, origin] = *formula.expression;
    std::vector<Real> arguments;
    for (const std::string &name : expression.variables())
      arguments.push_back(value_of(named(name, origin)));
    return expression.evaluate<Real>([&](unsigned i) { return arguments[i]; });
  }

  Real result(const std::string &name) override {
    return value_of(named(name, active.back()->requests.origin));
  }

  SolutionCells &cells() override {
    if (is_differentiated)
      reject("Model", "This plugin reads the cells itself, so its result has no derivative. It "
                      "cannot enter a Goal or Sensitivities.");
    return local_cells;
  }

  std::vector<double> &memory() override { return memories["own/" + active.back()->name]; }

  std::vector<double> &local_memory(const std::string &name) override {
    return memories[local_key + active.back()->name + "/" + name];
  }

  const ReportedRow *reported_row() const override { return reported; }

  void add_row(const std::vector<double> &row) override {
    if (row.size() != active.back()->requests.table_columns.size())
      reject("Model", "This plugin adds a row that does not fit the columns of its table.");
    tables[active.back()].push_back(row);
  }

  [[noreturn]] void reject(const std::string &entry, const std::string &why) override {
    throw InputError(Reader(*active.back()->section, plugins.scope).origin_of(entry), why);
  }

  std::map<const Result *, std::vector<std::vector<double>>> tables;
  const ReportedRow *reported = nullptr;

private:
  const DomainSelection &extent(Domain domain) {
    // An Inspector is no result, and needs no field.
    static const Requests none;
    return domain.extent != nullptr ? *domain.extent
                                    : whole_mesh.emplace_back(selection_of(
                                          domain, active.empty() ? none : active.back()->requests));
  }

  const Result &named(const std::string &name, const Origin &origin) const {
    std::vector<std::string> names;
    const Result *found = nullptr;
    for (const Result &result : plugins.results) {
      if (!result.requests.table_columns.empty())
        continue;
      names.push_back(identifier(result.name));
      if (names.back() == name && found != nullptr)
        throw InputError(origin, in_quotes(name) + " fits both " + in_quotes(found->name) +
                                     " and " + in_quotes(result.name) + ".");
      found = names.back() == name ? &result : found;
    }
    if (found == nullptr)
      plugins.scope.reject_name(name, origin, names);
    return *found;
  }

  const PluginSet &plugins;
  const std::map<std::string, double> &amounts_left;
  Probe probe;
  LocalCells local_cells;
  bool is_differentiated;
  double time;
  Memories &memories;
  std::map<const Result *, Real> values;
  std::vector<const Result *> active;
  std::list<DomainSelection> whole_mesh;
};

} // namespace

bool is_local_memory(const std::string &name) { return name.rfind(local_key, 0) == 0; }

std::vector<Finding> postprocess(const System &system, const Values &x, double time,
                                 Memories &memories, const Solution::ReportedRow *row) {
  Postprocessing postprocessing(system, x, time, memories);
  postprocessing.reported = row;
  std::vector<Finding> findings;
  for (const Result &result : system.plugins->results)
    findings.push_back(
        {postprocessing.value_of(result).value(), std::move(postprocessing.tables[&result])});
  return findings;
}

void count_initial_state(System &system, const Values &x, const std::optional<FieldSet> &open,
                         Memories &memories) {
  const std::list<Result> &results = system.plugins->results;
  const auto is_extreme = [](const Result &result) {
    return result.over_time == "maximum" || result.over_time == "minimum";
  };
  if (std::none_of(results.begin(), results.end(), is_extreme))
    return;
  const double start = system.time();
  const auto values_at = [&](const Values &state) {
    Memories none;
    Postprocessing postprocessing(system, state, start, none);
    std::map<std::string, double> values;
    for (const Result &result : results)
      if (is_extreme(result))
        values[result.name] = postprocessing.value_of(result).value();
    return values;
  };
  const std::map<std::string, double> values = values_at(x);
  const RateFormula formula = system.rate_formula();
  const std::map<std::string, double> others =
      open ? values_at(vary_open_data(system, x, *open)) : values;
  system.set_rate(formula);
  for (const auto &[name, value] : values)
    if (others.at(name) == value)
      memories[over_time_key + name] = {start, NAN, 0, value, value};
}

void forget_last_values(Memories &memories) {
  for (auto &[name, memory] : memories)
    if (name.rfind(over_time_key, 0) == 0 && !memory.empty())
      memory[1] = NAN;
}

void count_substep(const System &system, const Values &x, double time, Memories &memories) {
  Memories others = memories;
  Postprocessing postprocessing(system, x, time, others);
  for (const Result &result : system.plugins->results)
    if (result.is_summed_over_time()) {
      postprocessing.value_of(result);
      memories[over_time_key + result.name] = others.at(over_time_key + result.name);
    }
}

std::map<std::string, std::string> inspect(const System &system, const Values &x, double time,
                                           Inquiry inquiry) {
  std::map<std::string, std::string> warnings;
  const auto ask_all = [&](const auto &instances) {
    for (const auto &instance : instances)
      if (const auto *inspector = dynamic_cast<const Inspector *>(instance.plugin.get())) {
        Memories none;
        Postprocessing solution(system, x, time, none);
        const DomainSelection own = {&instance.requests, {}, std::nullopt, true};
        if (const std::string text = (inspector->*inquiry)(solution, {&own}); !text.empty())
          warnings[instance.requests.origin.path] = text;
      }
  };
  ask_all(system.plugins->physics);
  ask_all(system.plugins->conditions);
  return warnings;
}

std::string explain_failure(const System &system, const Values &x, double time) {
  std::string text;
  for (const auto &[path, why] : inspect(system, x, time, &Inspector::explain_failure))
    text.append(" ").append(path).append(": ").append(why);
  return text;
}

double evaluate_result(const System &system, const Values &x, const std::string &name,
                       const Memories &memories, Sensitivity *sensitivity) {
  const std::list<Result> &results = system.plugins->results;
  const Result &result = *std::find_if(results.begin(), results.end(),
                                       [&](const Result &one) { return one.name == name; });
  Differentiation state;
  const auto pass = [&] {
    Memories copy = memories;
    state.first_seeded = state.weights.size();
    state.n_answers = 0;
    return Real(Postprocessing(system, x, 0, copy, &state).value_of(result));
  };
  if (sensitivity == nullptr)
    return pass().value();
  do {
    const Real value = pass();
    for (unsigned lane = 0; lane < Real::n_lanes; ++lane)
      state.weights.push_back(value.derivatives()[lane]);
  } while (state.weights.size() < state.n_answers);
  state.sensitivity = {Values(x.size()), Values(x.size())};
  const double value = pass().value();
  *sensitivity = std::move(*state.sensitivity);
  return value;
}

} // namespace convecta::internal
