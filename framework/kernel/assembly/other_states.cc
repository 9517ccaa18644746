// The members of ExtendedPoint that evaluate plugins once more, or at another state.
#include "plugins/point_scratch.h"

namespace convecta {

using namespace internal;

namespace {

/// In cells. It balances the error of a central difference against round-off.
constexpr double difference_step = 1e-4;

/// Puts back the place, the time and the fields' values and rates when it ends.
class SavedPoint {
public:
  explicit SavedPoint(PointScratch &scratch)
      : position(scratch.data.position), scratch(scratch), normal(scratch.data.normal),
        time(scratch.data.time), time_step(scratch.data.time_step), history(scratch.data.history) {
    values.reserve(scratch.slots.size());
    rates.reserve(scratch.slots.size());
    for (const Slot &slot : scratch.slots) {
      values.push_back(*slot.value);
      rates.push_back(*slot.rate);
    }
  }
  SavedPoint(const SavedPoint &) = delete;
  SavedPoint &operator=(const SavedPoint &) = delete;

  ~SavedPoint() {
    for (std::size_t s = 0; s < values.size(); ++s) {
      *scratch.slots[s].value = values[s];
      *scratch.slots[s].rate = rates[s];
    }
    PointData &data = scratch.data;
    data.position = position;
    data.normal = normal;
    data.time = time;
    data.time_step = time_step;
    data.history = history;
    ++data.stamp;
  }

  const Vector position;
  std::vector<Real> values;

private:
  PointScratch &scratch;
  std::vector<Real> rates;
  Vector normal;
  double time, time_step;
  const PointHistory *history;
};

/// The terms of a cell see no normal, even where they are asked for on a face.
void prepare_cell_terms(PointScratch &scratch) {
  if (scratch.is_in_cell_terms)
    throw InputError(
        "A term of an equation asks for the sum of all terms, of which it is a part. A "
        "plugin can do that in dependent_terms, but a property or an entry cannot.");
  scratch.data.normal = Vector();
  ++scratch.data.stamp;
}

} // namespace

Residual ExtendedPoint::totals() const {
  PointScratch &scratch = *data.scratch;
  if (scratch.sums != nullptr && !scratch.is_in_cell_terms)
    return *scratch.sums;
  const SavedPoint saved(scratch);
  prepare_cell_terms(scratch);
  Residual terms(data.field_lives_here.size());
  scratch.add_physics(Point(data), terms);
  return terms;
}

Residual ExtendedPoint::cell_terms(const std::function<bool(const Plugin &)> &test,
                                   Rates rates) const {
  PointScratch &scratch = *data.scratch;
  const SavedPoint saved(scratch);
  prepare_cell_terms(scratch);
  const Override euler(scratch.data.is_euler_step, rates == Rates::of_backward_euler);
  for (const Slot &slot : scratch.slots)
    if (data.is_euler_step && data.history != nullptr)
      *slot.rate =
          (*slot.value - data.history->past_value(0, slot.field, slot.component)) / data.time_step -
          data.mesh_velocity * *slot.gradient;
  if (rates == Rates::none) {
    for (const Slot &slot : scratch.slots)
      *slot.rate = 0;
    scratch.data.history = nullptr;
    scratch.data.time_step = 0;
  }
  const Override in_cell(scratch.is_in_cell_terms, true);
  Residual terms(data.field_lives_here.size());
  for (const Instance<Physics> *instance : scratch.zone.physics)
    if (!test || test(*instance->plugin))
      instance->plugin->cell(Point(data), terms);
  return terms;
}

Real ExtendedPoint::slope_of(const std::function<Real()> &quantity, unsigned axis) const {
  PointScratch &scratch = *data.scratch;
  const SavedPoint saved(scratch);
  const auto shifted = [&](double step) {
    scratch.data.position = saved.position;
    scratch.data.position[axis] += step;
    for (std::size_t s = 0; s < scratch.slots.size(); ++s)
      *scratch.slots[s].value = saved.values[s] + step * (*scratch.slots[s].gradient)[axis];
    ++scratch.data.stamp;
    return quantity();
  };
  const double step = difference_step / std::sqrt(cell_metric()[axis][axis]);
  return (shifted(step) - shifted(-step)) / (2 * step);
}

unsigned ExtendedPoint::n_past_states() const {
  return data.history == nullptr ? 0 : data.is_euler_step ? 1 : data.history->n_past_states();
}

double ExtendedPoint::past_weight(unsigned state) const {
  data.scratch->data.has_read_past = true;
  return data.is_euler_step ? -1 / data.time_step : data.history->past_weight(state);
}

double ExtendedPoint::past_value(Field<Scalar> f, unsigned state) const {
  return data.history->past_value(state, f.index, 0);
}

Real ExtendedPoint::rate_of(const std::function<Real()> &quantity) const {
  if (n_past_states() == 0)
    return 0;
  PointScratch &scratch = *data.scratch;
  const Real now = quantity();
  Real rate;
  for (unsigned j = 0; scratch.motion && j < scratch.zone.plugins.dimension; ++j)
    rate -= data.mesh_velocity[j] * slope_of(quantity, j);
  const SavedPoint saved(scratch);
  for (unsigned k = 0; k < n_past_states(); ++k) {
    scratch.data.time = data.history->past_time(k);
    for (std::size_t s = 0; s < scratch.slots.size(); ++s) {
      const Slot &slot = scratch.slots[s];
      if (scratch.zone.plugins.fields[slot.field].options.element != Element::edge)
        *slot.value = data.history->past_value(k, slot.field, slot.component);
      if (scratch.motion && scratch.motion->index == slot.field)
        scratch.data.position[slot.component] =
            saved.position[slot.component] + *slot.value - saved.values[s];
    }
    ++scratch.data.stamp;
    rate += past_weight(k) * (quantity() - now);
  }
  return rate;
}

} // namespace convecta
