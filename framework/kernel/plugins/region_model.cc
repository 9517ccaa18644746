#include "plugins/region_model.h"

#include "plugins/exclusions.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {

RegionModel::RegionModel(const PluginSet &plugins, LabelSet labels)
    : plugins(plugins), labels(std::move(labels)) {
  find_fields();
  refuse_exclusive_models();
  find_material();
}

void RegionModel::refuse_exclusive_models() const {
  for (auto later = physics.begin(); later != physics.end(); ++later)
    for (auto earlier = physics.begin(); earlier != later; ++earlier) {
      const Requests &one = (*earlier)->requests, &other = (*later)->requests;
      if (exclude_each_other(Physics::kind, one.model, other.model))
        throw InputError(other.origin, "This and " + in_quotes(one.origin.path) + " both act on " +
                                           name() + ". " + refusal(one.model, other.model));
    }
}

/// An instance that lacks a field drops out with its own unknowns, which others may then lack.
void RegionModel::find_fields() {
  for (const Instance<Physics> &instance : plugins.physics)
    if (instance.requests.regions.contains(labels))
      physics.push_back(&instance);
  for (std::size_t count = physics.size() + 1; count != physics.size();) {
    count = physics.size();
    has_field.assign(plugins.fields.size(), 0);
    for (const Instance<Experiment> &experiment : plugins.experiments)
      for (const unsigned f : experiment.requests.unknowns)
        has_field[f] = 1;
    for (const Instance<Physics> *instance : physics)
      for (const unsigned f : instance->requests.unknowns)
        has_field[f] = 1;
    physics.erase(std::remove_if(physics.begin(), physics.end(),
                                 [&](const auto *instance) { return !admits(instance->requests); }),
                  physics.end());
  }
  has_field.resize(plugins.fields.size());
  for (const Instance<BoundaryCondition> &condition : plugins.conditions)
    for (const unsigned f : condition.requests.unknowns)
      has_field[f] =
          std::any_of(condition.requests.targets.begin(), condition.requests.targets.end(),
                      [&](unsigned target) { return has_field[target]; });
}

void RegionModel::find_material() {
  for (const Material &candidate : plugins.materials) {
    if (!candidate.regions.contains(labels))
      continue;
    if (material != nullptr)
      throw InputError(candidate.regions.origin,
                       "This material and " + in_quotes(material->origin.path) + " both cover " +
                           name() + ". Give each its own Regions.");
    material = &candidate;
  }
  for (const PropertyInfo &property : plugins.properties) {
    const PropertySource *found = nullptr;
    summands.emplace_back();
    for (const PropertySource &source : plugins.property_sources) {
      if (folded_model(source.name) != folded_model(property.name) ||
          !(source.definition ? admits(*source.requests)
                              : source.requests->regions.contains(labels)))
        continue;
      if (found != nullptr && !source.definition)
        throw InputError(source.requests->origin, "This is already given by " +
                                                      in_quotes(found->requests->origin.path) +
                                                      ".");
      if (source.is_summand)
        summands.back().push_back(&source);
      found = found != nullptr ? found : &source;
    }
    sources.push_back(found);
  }
}

bool RegionModel::admits(const Requests &requests) const {
  return requests.regions.contains(labels) &&
         std::all_of(requests.fields.begin(), requests.fields.end(),
                     [&](unsigned f) { return has_field[f]; });
}

bool RegionModel::provides(const Requests &requests) const {
  for (const PointExpression *expression : requests.expressions)
    for (const Symbol &symbol : expression->symbols)
      if ((symbol.reads_field() && has_field[symbol.component.field] == 0) ||
          (symbol.type == Symbol::property && sources[symbol.index] == nullptr))
        return false;
  return admits(requests);
}

std::string RegionModel::name() const {
  if (!plugins.experiments.empty())
    return "the specimen";
  return plugins.labels.regions.size() == 1
             ? "the mesh"
             : "the region " + describe(labels, plugins.labels.regions);
}

} // namespace convecta::internal
