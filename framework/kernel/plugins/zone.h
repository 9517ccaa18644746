// What a Model comes to on the cells that share one set of region labels.
#pragma once

#include "plugins/model.h"

namespace convecta::internal {

class Zone {
public:
  Zone(const Model &model, LabelSet labels);

  /// Whether an instance acts here: on its regions, where the fields live that it requires.
  bool admits(const Needs &needs) const;

  bool runs(const Instance<Physics> &instance) const {
    return std::count(physics.begin(), physics.end(), &instance) > 0;
  }

  /// Whether all that an instance and its expressions read exists here.
  bool provides(const Needs &needs) const;

  /// Such as `the region "solid"`, for messages.
  std::string name() const;

  const Model &model;
  LabelSet labels;
  std::vector<char> has_field;
  std::vector<const Instance<Physics> *> physics;
  const Material *material = nullptr;

  /// For each property; null where there is none.
  std::vector<const PropertySource *> sources;

private:
  void find_fields();
  void find_material();
};

} // namespace convecta::internal
