// What follows from a velocity, for expressions, laws and output.
#pragma once

#include <convecta/setup.h>

namespace convecta {

void define_flow_quantities(Setup &setup, Field<Vector> u);

} // namespace convecta
