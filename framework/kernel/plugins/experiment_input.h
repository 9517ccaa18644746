// Building the PluginSet of an experiment from the parameter file.
#pragma once

#include "plugins/plugin_set.h"

namespace convecta::internal {

struct ExperimentInput {
  Section *material; ///< The one that is tested.
  LabelSet labels;   ///< The region of it that the specimen is taken from.
  std::vector<std::string> notes;
};

/// Reads an experiment from the section of its name, and the one material that it is done to. If
/// the experiment uses the Physics, it reads those and the Initial conditions too.
ExperimentInput read_experiment(Section &root, const Registration &experiment, PluginSet &plugins);

/// Keeps an instance from acting anywhere.
void leave_out(Requests &requests);

} // namespace convecta::internal
