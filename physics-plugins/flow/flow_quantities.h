// What follows from a velocity, for expressions, laws and output.
#pragma once

#include <convecta/setup.h>

namespace convecta {

/// `unstated_stress` is that which the flow has, but does not add to its equation.
void define_flow_quantities(Setup &setup, Field<Vector> u,
                            const std::function<SymmetricTensor(const Point &)> &unstated_stress);

} // namespace convecta
