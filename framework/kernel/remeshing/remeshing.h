// A new mesh for a plane domain that has moved, and the states on it. All is collective.
//
// The new mesh is given as the old one has moved, so its displacement starts again from zero. Only
// a part whose mesh stays, such as an elastic solid, keeps its first shape. Beside that, the mesh
// keeps its displacement.
#pragma once

#include "mesh/remade_mesh.h"
#include "remeshing/remeshing_settings.h"
#include "solvers/discrete_problem.h"
#include "solvers/solver_settings.h"

namespace convecta::internal {

/// The greatest factor by which the motion has stretched, squeezed or sheared a cell.
double distortion_of(const DiscreteProblem &discrete);

RemadeMesh remake_mesh(const DiscreteProblem &discrete, const RemeshingSettings &settings,
                       double time);

/// Gives the state on a remade mesh the displacement that it has kept, smoothed within.
void displace_remade_mesh(DiscreteProblem &discrete, const SolverSettings &settings, Log &log);

/// The states of one mesh as records of another. Each cell takes them from its own regions.
PackedCells carry_states(PackedCells states, const DiscreteProblem &from,
                         const DiscreteProblem &to);

} // namespace convecta::internal
