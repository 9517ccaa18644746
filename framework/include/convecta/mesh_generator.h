// Another path to this header.
#pragma once

#include <convecta/advanced/mesh_generator.h>
