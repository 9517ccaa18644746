#include "plugins/point_scratch.h"

#include <convecta/advanced/ranks.h>

#include <utility>

namespace convecta::internal {

namespace {

template <class Terms> void set_to_zero(Terms &terms) { terms = Terms(); }

} // namespace

PointScratch::PointScratch(const PluginSet &plugins, const LabelSet &labels)
    : zone(plugins, labels), data(plugins.fields.size()), material(zone, data),
      residual(plugins.fields.size()) {
  data.scratch = this;
  for (const Instance<Physics> *instance : zone.physics) {
    if (instance->requests.has_dependent_terms)
      dependents.push_back(instance->plugin.get());
    for (const auto &[field, shift] : instance->requests.upwinded)
      if (zone.has_field[field] != 0)
        upwinded.emplace(field, &shift);
  }
  data.typical.resize(plugins.fields.size());
  data.typical_slopes.resize(plugins.fields.size());
  data.answers.resize(plugins.n_answers + 1);
  data.opposites.resize(plugins.n_facings);
  data.volume_integrals.assign(plugins.volume_integrals.size(), NAN);
  data.time = plugins.start_time.value_or(0);
  data.field_has_condition.resize(plugins.fields.size());
  for (const Instance<Physics> *instance : zone.physics)
    if (const std::optional<unsigned> carrier = instance->requests.carrier)
      carries_material = zone.has_field[*carrier] == 0;
  for (unsigned f = 0; f < plugins.fields.size(); ++f) {
    if (zone.has_field[f] == 0)
      continue;
    const FieldKind kind = plugins.fields[f].kind;
    if (plugins.fields[f].options.moves == Moves::mesh)
      motion = {f};
    else if (kind == FieldKind::vector)
      vector_fields.push_back({f});
    if (plugins.fields[f].options.element == Element::edge)
      edge_fields.push_back({f});
    if (motion && !edge_fields.empty())
      throw InputError(plugins.fields[edge_fields[0].index].origin,
                       refusal("edge elements", "moving mesh"));
    if (kind == FieldKind::symmetric_tensor)
      symmetric_fields.push_back({f});
    if (kind == FieldKind::tensor)
      tensor_fields.push_back({f});
    unsigned number = 0;
    for (const Component component : plugins.components(f))
      component.visit([&](auto field) {
        auto &state = data.fields[field];
        const unsigned i = component.index;
        slots.push_back({f, number++, &entry(state.value, i), &gradient_of_entry(state.gradient, i),
                         &entry(state.rate, i), &entry(state.laplacian, i),
                         &entry(state.outside, i), &entry(state.previous, i),
                         &entry(residual.value(field), i),
                         &gradient_of_entry(residual.gradient(field), i)});
      });
  }
}

void PointScratch::add_physics(const Point &at, Residual &terms) {
  {
    const Override in_cell(is_in_cell_terms, true);
    for (const Instance<Physics> *instance : zone.physics)
      instance->plugin->cell(at, terms);
  }
  const Override<const Residual *> so_far(sums, &terms);
  for (const Physics *plugin : dependents)
    plugin->dependent_terms(at, terms);
}

void PointScratch::add_stabilization(const Point &at, unsigned cell, const AddedDiffusion &added) {
  for (const Instance<Physics> *instance : zone.physics)
    instance->plugin->stabilize(at, residual);
  if (!damping.empty())
    for (const Slot &slot : slots)
      *slot.f0 += damping[slot.field] * *slot.rate;
  for (const auto &[index, factors] : added)
    for (const Instance<Physics> *instance : zone.physics)
      if (factors[cell] > 0 && instance->requests.bounded.count(index) > 0) {
        const Field<Scalar> field = {index};
        residual.gradient(field) += factors[cell] *
                                    instance->requests.bounded.at(index).conductivity(at) *
                                    at.gradient(field);
      }
}

/// Hoop terms and dependent terms read entries that have no slot.
void PointScratch::clear_terms() {
  for (const Slot &slot : slots) {
    *slot.f0 = 0;
    for (unsigned j = 0; j < zone.plugins.dimension; ++j)
      (*slot.f1)[j] = 0;
  }
  if (!zone.plugins.is_axisymmetric && dependents.empty())
    return;
  for (const Slot &slot : slots)
    (*slot.f1)[2] = 0;
  const auto clear = [&](auto field) {
    set_to_zero(residual.value(field));
    set_to_zero(residual.gradient(field));
  };
  std::for_each(vector_fields.begin(), vector_fields.end(), clear);
  for_each_tensor(clear);
}

PointScratches::PointScratches(const PluginSet &plugins, const std::vector<LabelSet> &zones) {
  ranks::together([&] {
    for (const LabelSet &labels : zones) {
      scratches.push_back(std::make_unique<PointScratch>(plugins, labels));
      scratches.back()->data.zone = scratches.size() - 1;
    }
  });
}

void PointScratches::hide_fields() const {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const auto &scratch : scratches)
    for (const Slot &slot : scratch->slots) {
      *slot.value = *slot.rate = *slot.laplacian = *slot.previous = nan;
      *slot.gradient = Vector({nan, nan, nan});
    }
}

bool PointScratches::have_read_past() const {
  return ranks::any(std::any_of(scratches.begin(), scratches.end(),
                                [](const auto &scratch) { return scratch->data.has_read_past; }));
}

std::string PointScratches::take_complaint() const {
  std::string complaint;
  for (const auto &scratch : scratches)
    if (!scratch->material.complaint.empty())
      complaint = std::exchange(scratch->material.complaint, "");
  return ranks::first_text(complaint);
}

} // namespace convecta::internal
