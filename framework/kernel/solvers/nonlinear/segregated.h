// Groups of fields in turn, each by one Newton step, with Anderson's acceleration of these sweeps.
#pragma once

#include "solvers/nonlinear/nonlinear_solver.h"

namespace convecta::internal {

/// Collective. After a failure x is of no use.
Outcome solve_in_turn(System &system, std::list<LinearSolver> &groups, const Attempt &attempt,
                      Values &x, Log &log);

/// The steady form of a pressure correction (Reddy and Gartling 5.7.3). Each sweep solves for the
/// other fields with the multipliers held, and then corrects these. Collective.
Outcome solve_by_corrections(System &system, LinearSolver &linear, const Attempt &attempt,
                             Values &x, Log &log);

/// Each field's entry of Scales::fields, from the group that solves for it.
std::vector<double> joint_scales(const std::list<LinearSolver> &groups,
                                 std::vector<double> Scales::*kind = &Scales::fields);

} // namespace convecta::internal
