// Building a PluginSet from the parameter file.
#pragma once

#include "plugins/plugin_set.h"

namespace convecta::internal {

/// Reads the sections Physics, Materials, Boundary conditions, Initial conditions and Postprocess,
/// the quantities in Output, the indicators in Adaptivity, and the preconditioners in Solver.
void read_plugins(Section &root, PluginSet &plugins);

/// Reads an experiment from the section of its name, and the one material that it is done to.
void read_experiment(Section &root, const Registration &experiment, PluginSet &plugins);

/// Reads what the results are expected to be, which holds for the last values of the constants.
void read_checks(PluginSet &plugins);

/// Add a source for the property of this name.
void add_expressions(const Entry &entry, const std::string &name, const Selection &regions,
                     PluginSet &plugins);
const Plugin &add_law(Reader &reader, const std::string &name, const Selection &regions,
                      PluginSet &plugins);

/// Calls a plugin's constructor with the Setup of its kind.
std::unique_ptr<Plugin> construct(const Registration &registration, Reader &reader,
                                  PluginSet &plugins, Requests &requests);

} // namespace convecta::internal
