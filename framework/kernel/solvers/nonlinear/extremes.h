// The extremes of a scalar field and of its data, which may lie between the nodes. Each function
// gives the greatest of  sign * value  on this rank.
#pragma once

#include "assembly/system.h"

namespace convecta::internal {

double greatest_of(const std::vector<double> &values, double sign);

/// The polynomial on the cell is searched only if it might be above the `limit`.
double peak_on(const LocalMesh &mesh, const Space &space, unsigned cell, const Values &x,
               double sign, double limit);

/// Of the values that the conditions give, or name as typical. Collective.
double peak_of_boundary_values(const System &system, unsigned field, double sign);

/// The overshoot of the polynomials through a jump in the Initial conditions is no part of it.
double peak_of_initial_state(const System &system, unsigned field, const Values &x, double sign);

} // namespace convecta::internal
