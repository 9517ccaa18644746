// What a PluginSet comes to on the cells that share one set of region labels.
#pragma once

#include "plugins/plugin_set.h"

namespace convecta::internal {

class RegionModel {
public:
  RegionModel(const PluginSet &plugins, LabelSet labels);

  /// Whether an instance acts here: on its regions, where the fields live that it requires.
  bool admits(const Requests &requests) const;

  bool runs(const Instance<Physics> &instance) const {
    return std::count(physics.begin(), physics.end(), &instance) > 0;
  }

  /// Whether all that an instance and its expressions read exists here.
  bool provides(const Requests &requests) const;

  /// Such as `the region "solid"`, for messages.
  std::string name() const;

  const PluginSet &plugins;
  LabelSet labels;
  std::vector<char> has_field;
  std::vector<const Instance<Physics> *> physics;
  const Material *material = nullptr;

  /// For each property; null where there is none.
  std::vector<const PropertySource *> sources;
  std::vector<std::vector<const PropertySource *>> summands;

private:
  void find_fields();
  void find_material();
  void refuse_exclusive_models() const;
};

} // namespace convecta::internal
