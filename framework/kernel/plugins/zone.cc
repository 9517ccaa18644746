#include "plugins/zone.h"

#include <convecta/advanced/text.h>

#include <algorithm>

namespace convecta::internal {

Zone::Zone(const Model &model, LabelSet labels) : model(model), labels(std::move(labels)) {
  find_fields();
  find_material();
}

/// An instance that lacks a field drops out with its own unknowns, which others may then lack.
void Zone::find_fields() {
  for (const Instance<Physics> &instance : model.physics)
    if (instance.needs.regions.contains(labels))
      physics.push_back(&instance);
  for (std::size_t count = physics.size() + 1; count != physics.size();) {
    count = physics.size();
    has_field.assign(model.fields.size(), 0);
    for (const Instance<Physics> *instance : physics)
      for (const unsigned f : instance->needs.unknowns)
        has_field[f] = 1;
    physics.erase(std::remove_if(physics.begin(), physics.end(),
                                 [&](const auto *instance) { return !admits(instance->needs); }),
                  physics.end());
  }
  has_field.resize(model.fields.size());
  for (const Instance<Experiment> &experiment : model.experiments)
    for (const unsigned f : experiment.needs.unknowns)
      has_field[f] = 1;
  for (const Instance<BoundaryCondition> &condition : model.conditions)
    for (const unsigned f : condition.needs.unknowns)
      has_field[f] = std::any_of(condition.needs.targets.begin(), condition.needs.targets.end(),
                                 [&](unsigned target) { return has_field[target]; });
}

void Zone::find_material() {
  for (const Material &candidate : model.materials) {
    if (!candidate.regions.contains(labels))
      continue;
    if (material != nullptr)
      throw InputError(candidate.regions.origin,
                       "This material and " + in_quotes(material->origin.path) + " both cover " +
                           name() + ". Give each its own Regions.");
    material = &candidate;
  }
  for (const PropertyInfo &property : model.properties) {
    const PropertySource *found = nullptr;
    for (const PropertySource &source : model.property_sources) {
      if (folded_model(source.name) != folded_model(property.name) ||
          !(source.definition ? admits(*source.needs) : source.needs->regions.contains(labels)))
        continue;
      if (found != nullptr && !source.definition)
        throw InputError(source.needs->origin,
                         "This is already given by " + in_quotes(found->needs->origin.path) + ".");
      found = found != nullptr ? found : &source;
    }
    sources.push_back(found);
  }
}

bool Zone::admits(const Needs &needs) const {
  return needs.regions.contains(labels) && std::all_of(needs.fields.begin(), needs.fields.end(),
                                                       [&](unsigned f) { return has_field[f]; });
}

bool Zone::provides(const Needs &needs) const {
  for (const PointExpression *expression : needs.expressions)
    for (const Symbol &symbol : expression->symbols)
      if ((symbol.reads_field() && has_field[symbol.component.field] == 0) ||
          (symbol.type == Symbol::property && sources[symbol.index] == nullptr))
        return false;
  return admits(needs);
}

std::string Zone::name() const {
  return model.labels.regions.size() == 1 ? "the mesh"
                                          : "the region " + describe(labels, model.labels.regions);
}

} // namespace convecta::internal
