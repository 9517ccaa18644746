// The solver for the level of the vertices and all below it.
#pragma once

#include "level.h"

namespace convecta::multigrid {

/// Smooths, corrects the residual by a coarser level, and smooths again. x comes as zero.
void run_cycle(const Operator &multiply, const Smoother &smoother,
               const std::function<void(const Values &residual, Values &x)> &correct,
               const Values &right_side, Values &x);

/// All members are collective.
class LowerLevels {
public:
  /// A level of at most `largest_direct` unknowns is factorized.
  LowerLevels(const CoupledBlock &block, std::size_t largest_direct)
      : block(block), largest_direct(largest_direct) {}

  void update(CompressedRows &matrix);

  LevelSolver solve;

private:
  LevelSolver solver_for(const Level &level, bool is_coarsest);
  LevelSolver factorized(const Level &level);
  LevelSolver iterated(const Level &level);

  const CoupledBlock &block;
  std::size_t largest_direct;
  std::unique_ptr<Level> vertices;
  std::shared_ptr<DirectSolver> analysis_of_vertices; ///< Their pattern stays.
};

} // namespace convecta::multigrid
