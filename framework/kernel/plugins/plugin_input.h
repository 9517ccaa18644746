// Building a PluginSet from the parameter file.
#pragma once

#include "plugins/plugin_set.h"

namespace convecta::internal {

/// Reads the sections Physics, Materials, Boundary conditions, Initial conditions and Postprocess,
/// the quantities in Output, the indicators in Adaptivity, and the preconditioners in Solver.
void read_plugins(Section &root, PluginSet &plugins);

/// The parts of that: one subsection of Physics or Materials, and the section Initial conditions.
void read_physics(Reader &reader, PluginSet &plugins);
void read_material(Reader &reader, PluginSet &plugins);
void read_initial_values(Section &section, PluginSet &plugins);

/// Throws for a property that is out of range, or that no plugin could use.
void check_property(const PluginSet &plugins, const PropertySource &source);

/// Throws for an entry with the name of an optional law, if it is no such law and nothing reads it.
void check_namesakes_of_laws(const PluginSet &plugins);

/// Reads what the results are expected to be, which holds for the last values of the constants.
void read_checks(PluginSet &plugins);

/// Add a source for the property of this name.
void add_expressions(const Entry &entry, const std::string &name, const Selection &regions,
                     PluginSet &plugins);
const Plugin &add_law(Reader &reader, const std::string &name, const Selection &regions,
                      PluginSet &plugins, const std::string &kind = "material");

/// Calls a plugin's constructor with the Setup of its kind.
std::unique_ptr<Plugin> construct(const Registration &registration, Reader &reader,
                                  PluginSet &plugins, Requests &requests);

} // namespace convecta::internal
