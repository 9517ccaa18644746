// The kernel's side of Specimen, and what an Experiment does by default.
#include "plugins/point_scratch.h"

#include <convecta/advanced/text.h>

namespace convecta {

namespace internal {

/// The start of a step of backward Euler, which Slot::previous holds.
class SpecimenHistory final : public PointHistory {
public:
  explicit SpecimenHistory(const PointScratch &scratch) : scratch(scratch) {}

  unsigned n_past_states() const override { return 1; }
  double past_weight(unsigned /*state*/) const override { return -1 / scratch.data.time_step; }
  double past_time(unsigned /*state*/) const override {
    return scratch.data.time - scratch.data.time_step;
  }
  double past_value(unsigned /*state*/, unsigned field, unsigned component) const override {
    for (const Slot &slot : scratch.slots)
      if (slot.field == field && slot.component == component)
        return slot.previous->value();
    return 0;
  }

  std::vector<const Slot *> slots; ///< Those of the variables.

private:
  const PointScratch &scratch;
};

} // namespace internal

using namespace internal;

Specimen::Specimen(PointData &data)
    : data(data), history(std::make_shared<SpecimenHistory>(*data.scratch)) {
  const PluginSet &plugins = data.scratch->zone.plugins;
  const std::vector<unsigned> &own = plugins.experiments.front().requests.unknowns;
  for (const Slot &slot : data.scratch->slots) {
    if (std::count(own.begin(), own.end(), slot.field) > 0)
      continue;
    const FieldInfo &info = plugins.fields[slot.field];
    std::optional<double> initial_value;
    if (!info.initial_value.empty() && !info.starts_as_quantity)
      initial_value = evaluate(*info.initial_value[slot.component], point()).value();
    history->slots.push_back(&slot);
    all_variables.push_back(
        {component_name(plugins, plugins.components(slot.field)[slot.component]), slot.field,
         initial_value, info.options.is_shown});
  }
}

void Specimen::set_variables(const Real *now, const double *before, double time, double step) {
  for (std::size_t i = 0; i < history->slots.size(); ++i) {
    const Slot &slot = *history->slots[i];
    *slot.value = now[i];
    *slot.previous = before[i];
    *slot.rate = (now[i] - before[i]) / step;
  }
  data.time = time;
  data.time_step = std::isfinite(step) ? step : 0;
  data.history = std::isfinite(step) ? history.get() : nullptr;
  ++data.stamp;
}

Residual &Specimen::terms(const std::function<void(Residual &)> &add_own) {
  PointScratch &scratch = *data.scratch;
  if (!scratch.zone.physics.empty())
    scratch.clear_terms();
  add_own(scratch.residual);
  scratch.add_physics(point(), scratch.residual);
  return scratch.residual;
}

const Real &Specimen::imbalance(std::size_t variable) const {
  return *history->slots[variable]->f0;
}

std::string &Specimen::complaint() { return data.material->complaint; }

Curve Experiment::repeat_rows(Specimen &specimen, Curve curve) const {
  const Curve measured = curve;
  for (std::vector<double> &row : curve.rows)
    row = repeat(specimen, measured, {row.begin(), row.begin() + curve.n_inputs});
  return curve;
}

std::vector<Curve> Experiment::recognize_curves(const std::vector<MeasuredBlock> &blocks,
                                                const std::string &test) const {
  std::vector<Curve> curves;
  for (const MeasuredBlock &block : blocks) {
    const auto has = [&](const std::string &name) { return block.columns.count(name) > 0; };
    std::optional<Curve> best;
    for (const Curve &candidate : repeatable()) {
      const auto outputs = candidate.columns.begin() + candidate.n_inputs;
      if ((test.empty() || folded_model(test) == folded_model(candidate.name)) &&
          std::all_of(candidate.columns.begin(), outputs, has) &&
          std::any_of(outputs, candidate.columns.end(), has) &&
          (!best || candidate.n_inputs > best->n_inputs))
        best = candidate;
    }
    if (!best)
      continue;
    Curve &curve = curves.emplace_back(*best);
    curve.source = block.source;
    curve.rows.resize(block.columns.begin()->second.size());
    for (std::size_t i = 0; i < curve.rows.size(); ++i)
      for (const std::string &name : curve.columns)
        curve.rows[i].push_back(has(name) ? block.columns.at(name)[i] : NAN);
  }
  return curves;
}

} // namespace convecta
