// A transient case, from its initial state and through the changes of its mesh.
#pragma once

#include "app/runs/restart.h"
#include "solvers/time/transient_solver.h"

namespace convecta::internal {

/// All members are collective.
class TransientRun {
public:
  /// Finds the initial state, and a mesh for it.
  TransientRun(Case &problem, const Restart &restart, Log &log);

  void solve(OutputFolder &folder);

  std::optional<DiscreteProblem> discrete;

private:
  void build_level();
  void take_given_state(const Restart &restart);
  /// The changes are made to the mesh alone. Returns Plan::disturbance, or none if there are none.
  std::optional<double> change_mesh(bool is_initial);
  void adapt();
  void find_dying();
  void remove_dying();
  /// At a dead end it writes the last state and its checkpoint, and throws.
  TransientSolver::Step take_step(OutputFolder &folder);
  bool needs_new_mesh() const;
  /// If that fails, it writes a checkpoint of the state before, and throws.
  void remesh(OutputFolder &folder);

  Case &problem;
  Log &log;
  FieldSet algebraic;
  std::optional<FieldSet> open_fields; ///< Those that a given initial state says nothing of.
  std::map<Key, unsigned> dying;       ///< See Mesh::dead_cells.
  std::optional<Schedule> schedule;
  std::optional<TransientSolver> solver;
  std::optional<Effort> initial_effort; ///< None if the run is resumed.
};

} // namespace convecta::internal
