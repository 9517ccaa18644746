#include "plugins/material_evaluator.h"

#include <convecta/advanced/text.h>
#include <convecta/material.h>

#include <algorithm>

void convecta::Point::evaluate_property(unsigned index) const { data.material->evaluate(index); }

bool convecta::Point::has_property(unsigned index) const { return data.material->has(index); }

const convecta::Plugin &convecta::Point::law(unsigned index) const {
  return data.material->law(index);
}

bool convecta::Point::property_may_change(unsigned index) const {
  return data.material->may_change(index);
}

bool convecta::Point::property_mentions(unsigned index, unsigned other) const {
  return data.material->mentions(index, other);
}

bool convecta::Point::property_depends_on(unsigned index, unsigned other) const {
  return data.material->depends_on(index, other);
}

convecta::Real convecta::Point::evaluate_property_given(unsigned index, unsigned other,
                                                        const Real &value) const {
  return data.material->evaluate_given(index, other, value);
}

namespace convecta::internal {
namespace {

template <class Kind> std::vector<CachedProperty<Kind>> &cache(PointData &data) {
  return std::get<std::vector<CachedProperty<Kind>>>(data.properties);
}

bool gives_value(const Plugin &law) {
  return dynamic_cast<const Law<Scalar> *>(&law) != nullptr ||
         dynamic_cast<const Law<Tensor> *>(&law) != nullptr;
}

bool gives_tensor(const PropertySource &source) {
  return source.components.size() > 1 ||
         (source.law && dynamic_cast<const Law<Scalar> *>(source.law.get()) == nullptr);
}

} // namespace

MaterialEvaluator::MaterialEvaluator(const RegionModel &zone, PointData &data)
    : zone(zone), data(data), states(zone.sources.size()), changes(states.size()),
      dependences(states.size() * states.size()) {
  data.material = this;
  data.field_lives_here = zone.has_field;
  for (const Instance<Physics> &instance : zone.plugins.physics)
    data.physics_acts_here.push_back(static_cast<char>(zone.runs(instance)));
  cache<Scalar>(data).resize(states.size());
  cache<Tensor>(data).resize(states.size());
}

void MaterialEvaluator::check(unsigned property) {
  const PropertyInfo &info = zone.plugins.properties[property];
  const PropertySource *source = zone.sources[property];
  if (source == nullptr) {
    const std::string need = "the property " + in_quotes(info.name) + ", which the case needs on " +
                             zone.name() + ". " + info.help;
    if (zone.material != nullptr)
      throw InputError(zone.material->origin, trimmed("This material lacks " + need));
    throw InputError(zone.physics.empty() ? Origin() : zone.physics[0]->requests.origin,
                     trimmed("Nothing under Materials gives " + need));
  }

  const Origin &origin = source->requests->origin;
  const std::size_t count = source->components.size(), dim = zone.plugins.dimension;
  if (!info.is_law && source->law && !gives_value(*source->law))
    throw InputError(origin, "This Model gives no number or tensor, as it must here.");
  if (!info.is_law && !info.is_tensor && gives_tensor(*source))
    throw InputError(origin, "This is used as one number, so it cannot be a list or a tensor.");
  if (count > 1 && count != dim && count != dim * dim && count != 3 && count != 9)
    throw InputError(
        origin,
        formatted("Give one value, %zu for a diagonal tensor, or %zu row by row.", dim, dim * dim));
  for (const unsigned f : source->requests->fields)
    if (!source->definition && !zone.plugins.fields[f].exists)
      throw InputError(origin, "This needs the field " + in_quotes(zone.plugins.fields[f].name) +
                                   ", which nothing under Physics provides.");
  if (!source->definition && !zone.provides(*source->requests))
    throw InputError(origin, "This reads a field or property that " + zone.name() + " lacks.");
  const bool is_constant =
      count > 0 && std::all_of(source->components.begin(), source->components.end(),
                               [](const PointExpression *part) { return part->symbols.empty(); });
  states[property] = is_constant ? State::constant : State::varying;
}

const Plugin &MaterialEvaluator::law(unsigned property) {
  if (states[property] == State::unchecked)
    check(property);
  return *zone.sources[property]->law;
}

Real MaterialEvaluator::sum(unsigned property) const {
  Real total;
  for (const PropertySource *summand : zone.summands[property])
    total += summand->definition(Point(data));
  return total;
}

Real MaterialEvaluator::scalar(const PropertySource &source) const {
  const Point at(data);
  if (source.law)
    return static_cast<const Law<Scalar> &>(*source.law).value(at);
  return source.definition ? source.definition(at) : internal::evaluate(*source.components[0], at);
}

Tensor MaterialEvaluator::tensor(const PropertySource &source) const {
  const Point at(data);
  if (!gives_tensor(source))
    return isotropic(scalar(source));
  if (source.law)
    return static_cast<const Law<Tensor> &>(*source.law).value(at);
  const unsigned dim = source.components.size() % 3 == 0 ? 3 : 2;
  const bool is_diagonal = source.components.size() == dim;
  Tensor result;
  for (unsigned i = 0; i < source.components.size(); ++i)
    result[is_diagonal ? i : i / dim][i % dim] = internal::evaluate(*source.components[i], at);
  return result;
}

std::string MaterialEvaluator::describe_point() const {
  const PluginSet &plugins = zone.plugins;
  std::vector<std::string> place, inputs;
  for (unsigned d = 0; d < plugins.dimension; ++d)
    place.push_back(formatted("%g", data.position[d].value()));
  if (plugins.start_time)
    inputs.push_back(formatted("t = %g", data.time));
  for (unsigned f = 0; f < plugins.fields.size(); ++f)
    for (const Component component : plugins.components(f))
      if (zone.has_field[f] != 0 && plugins.fields[f].options.is_shown)
        inputs.push_back(component_name(plugins, component) +
                         formatted(" = %g", Point(data).value(component).value()));
  for (unsigned p = 0; p < plugins.properties.size(); ++p)
    if (const CachedProperty<Scalar> &known = cache<Scalar>(data)[p];
        known.valid_until >= data.stamp)
      inputs.push_back(identifier(folded(plugins.properties[p].name)) +
                       formatted(" = %g", known.value.value()));
  return "at (" + joined(place) + "), where " + joined(inputs);
}

void MaterialEvaluator::enforce_range(unsigned property, Real &value) {
  const Range &range = zone.plugins.properties[property].range;
  if (contains(range, value.value()) && isfinite(value))
    return;
  if (complaint.empty())
    complaint =
        InputError(zone.sources[property]->requests->origin,
                   formatted("This is %g, but must be %s, ", value.value(),
                             isfinite(value) ? describe(range).c_str() : "a finite number") +
                       describe_point() + ".")
            .what();
  value = std::numeric_limits<double>::quiet_NaN();
}

bool MaterialEvaluator::depends_on(unsigned property, unsigned other) {
  Dependence &known = dependences[property * states.size() + other];
  if (known == Dependence::unknown) {
    // With an empty cache, all that the property needs is evaluated on its behalf.
    known = Dependence::none;
    ++data.stamp;
    evaluate(property);
  }
  return known == Dependence::found;
}

bool MaterialEvaluator::mentions(unsigned property, unsigned other, std::size_t depth) const {
  const PropertySource *source = zone.sources[property];
  if (source == nullptr || source->definition || depth > states.size())
    return false;
  for (const PointExpression *expression : source->requests->expressions)
    for (const Symbol &symbol : expression->symbols)
      if (symbol.type == Symbol::property &&
          (symbol.index == other || mentions(symbol.index, other, depth + 1)))
        return true;
  return false;
}

bool MaterialEvaluator::may_change(unsigned property) {
  if (!changes[property]) {
    changes[property] = true; // For a property that depends on itself, which evaluate() refuses.
    changes[property] = find_change(property);
  }
  return changes[property].value_or(true);
}

/// What a law or a defined quantity reads is not known.
bool MaterialEvaluator::find_change(unsigned property) {
  const PropertySource *source = zone.sources[property];
  if (source == nullptr)
    return false;
  if (source->is_summand) {
    for (unsigned other = 0; other < states.size(); ++other)
      if (has(other) && other != property && depends_on(property, other) && may_change(other))
        return true;
    return false;
  }
  for (const PointExpression *component : source->components)
    for (const Symbol &symbol : component->symbols)
      if (symbol.type == Symbol::time || symbol.reads_field() ||
          (symbol.type == Symbol::property && may_change(symbol.index)))
        return true;
  return source->components.empty();
}

Real MaterialEvaluator::evaluate_given(unsigned property, unsigned other, const Real &value) {
  CachedProperty<Scalar> &slot = cache<Scalar>(data)[other];
  const CachedProperty<Scalar> before = slot;
  slot = {value, std::numeric_limits<std::uint64_t>::max()};
  ++data.stamp;
  const Real result = Property<Scalar>(property)(Point(data));
  ++data.stamp;
  slot = before;
  return result;
}

void MaterialEvaluator::evaluate(unsigned property) {
  if (states[property] == State::unchecked)
    check(property);
  const PropertySource &source = *zone.sources[property];
  if (auto link = std::find(in_progress.begin(), in_progress.end(), property);
      link != in_progress.end()) {
    std::string cycle;
    for (; link != in_progress.end(); ++link)
      cycle += zone.sources[*link]->name + " -> ";
    in_progress.clear();
    throw InputError(source.requests->origin,
                     "This depends on itself: " + cycle + source.name + ".");
  }

  for (const unsigned asker : in_progress)
    dependences[asker * states.size() + property] = Dependence::found;
  in_progress.push_back(property);
  const std::uint64_t valid_until =
      states[property] == State::constant ? std::numeric_limits<std::uint64_t>::max() : data.stamp;
  if (zone.plugins.properties[property].is_tensor) {
    Tensor value = Point(data).lagged(tensor(source));
    for (unsigned i = 0; i < zone.plugins.dimension; ++i)
      enforce_range(property, value[i][i]);
    cache<Tensor>(data)[property] = {value, valid_until};
  } else {
    Real value = Point(data).lagged(source.is_summand ? sum(property) : scalar(source));
    if (!source.is_summand)
      enforce_range(property, value);
    cache<Scalar>(data)[property] = {value, valid_until};
  }
  in_progress.pop_back();
}

} // namespace convecta::internal
