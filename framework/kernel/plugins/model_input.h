// Building a Model from the parameter file.
#pragma once

#include "plugins/model.h"

namespace convecta::internal {

/// Reads the sections Physics, Materials, Boundary conditions, Initial conditions and Postprocess,
/// the quantities in Output, the indicators in Adaptivity, and the preconditioners in Solver.
void read_model(Section &root, Model &model);

/// Reads an experiment from the section of its name, and the one material that it is done to.
void read_experiment(Section &root, const Registration &experiment, Model &model);

/// Reads what the results are expected to be, which holds for the last values of the constants.
void read_checks(Model &model);

/// Add a source for the property of this name.
void add_expressions(const Entry &entry, const std::string &name, const Selection &regions,
                     Model &model);
const Plugin &add_law(Reader &reader, const std::string &name, const Selection &regions,
                      Model &model);

/// Calls a plugin's constructor with the Setup of its kind.
std::unique_ptr<Plugin> construct(const Registration &registration, Reader &reader, Model &model,
                                  Needs &needs);

} // namespace convecta::internal
