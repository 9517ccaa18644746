// The members of ExtendedSetup that lead to other plugins.
#include "plugins/plugin_input.h"

#include <convecta/advanced/text.h>

namespace convecta {

using namespace internal;

std::vector<const Plugin *> ExtendedSetup::find_laws(Text name, Text help, ClassTest fits,
                                                     bool is_required, unsigned &property) {
  std::vector<const Plugin *> laws;
  std::optional<InputError> misfit;
  if (!reader.is_describing() && plugins.read_materials())
    for (const PropertySource &source : plugins.property_sources) {
      if (folded_model(source.name) != folded_model(name))
        continue;
      if (source.law && fits(*source.law))
        laws.push_back(source.law.get());
      else if (!misfit)
        misfit.emplace(source.requests->origin,
                       "This needs a subsection with another Model. " + help);
    }
  if (misfit && (is_required || !laws.empty()))
    throw InputError(*misfit);
  if (misfit)
    plugins.namesakes_of_laws.emplace_back(name, *misfit);
  property = plugins.property({misfit ? name + " law" : name, false, "", help, {}, true});
  if (reader.is_describing() || !plugins.read_materials())
    return laws;
  if (laws.empty() && is_required)
    throw InputError(requests.origin,
                     "Nothing under Materials has a subsection " + in_quotes(name) + ". " + help);
  return laws;
}

const Plugin *ExtendedSetup::read_law(Text name, Text help, ClassTest fits, Text plugin_kind) {
  if (reader.is_describing()) {
    reader.read({name, "subsection with a Model", "", help, std::nullopt, {}}, "");
    return nullptr;
  }
  Section &section = reader.section;
  if (section.find_section(name) == nullptr)
    reject(name, "A subsection " + in_quotes(name) + " is missing. " + help);
  Reader nested(section.enter(name), reader.scope);
  const Plugin &law =
      add_law(nested, section.path_of(name), requests.regions, plugins, plugin_kind);
  plugins.property({section.path_of(name), false, "", help, {}, true});
  if (!fits(law))
    Parameters(nested).reject("Model", "This Model does not fit here. " + help);
  return &law;
}

bool ExtendedSetup::is_zero_in_all_materials(Text property) {
  if (reader.is_describing() || !plugins.read_materials())
    return true;
  return std::all_of(plugins.property_sources.begin(), plugins.property_sources.end(),
                     [&](const PropertySource &source) {
                       return folded_model(source.name) != folded_model(property) ||
                              (source.components.size() == 1 &&
                               source.components[0]->expression.constant() == 0.0);
                     });
}

std::shared_ptr<void> &ExtendedSetup::shared_object(Text key) {
  return plugins.shared_objects[key];
}

std::function<std::vector<const Plugin *>()> ExtendedSetup::physics_finder() const {
  return [&physics = plugins.physics] {
    std::vector<const Plugin *> plugins;
    for (const Instance<Physics> &instance : physics)
      plugins.push_back(instance.plugin.get());
    return plugins;
  };
}

} // namespace convecta
