// The choice of a coarse mesh generator: a plugin, or one of deal.II's.
#pragma once

#include "plugins/model.h"

#include <convecta/mesh_generator.h>

namespace convecta::internal {

std::unique_ptr<MeshGenerator> read_generator(Reader &reader, Model &context);

} // namespace convecta::internal
