#include "staged_solver.h"

#include "subset.h"

#include <convecta/advanced/ranks.h>

#include <algorithm>
#include <list>
#include <set>
#include <utility>

namespace convecta::factorization {
namespace {

std::vector<char> flags_of_stage(const std::vector<unsigned> &stage_of, unsigned number) {
  std::vector<char> flags(stage_of.size());
  for (std::size_t i = 0; i < flags.size(); ++i)
    flags[i] = stage_of[i] == number ? 1 : 0;
  return flags;
}

/// The rows of one stage.
struct MatrixStage {
  MatrixStage(const CompressedRows &pattern, const std::vector<unsigned> &stage_of, unsigned number)
      : number(number), unknowns(pattern.layout, flags_of_stage(stage_of, number)),
        own(*unknowns.layout), earlier(*unknowns.layout) {
    own.starts = {0};
    for (const int row : unknowns.members) {
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
        if (stage_of[pattern.columns[k]] == number)
          own.columns.push_back(unknowns.places[pattern.columns[k]]);
      own.starts.push_back(own.columns.size());
    }
    own.values.resize(own.columns.size());
  }

  /// Returns whether the diagonal block has changed.
  bool copy_values(const CompressedRows &matrix, const std::vector<unsigned> &stage_of) {
    earlier.starts = {0};
    earlier.columns.clear();
    earlier.values.clear();
    bool has_changed = false;
    double *next = own.values.data();
    for (const int row : unknowns.members) {
      for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
        if (const double value = matrix.values[k]; stage_of[matrix.columns[k]] == number) {
          has_changed |= std::exchange(*next++, value) != value;
        } else if (value != 0) {
          earlier.columns.push_back(matrix.columns[k]);
          earlier.values.push_back(value);
        }
      earlier.starts.push_back(earlier.columns.size());
    }
    return has_changed;
  }

  unsigned number;
  Subset unknowns;
  CompressedRows own;
  CompressedRows earlier; ///< Its columns are those of the whole matrix.
  std::unique_ptr<DirectSolver> solver;
  std::vector<unsigned> extra_rows;
  bool has_factors = false;
};

class StagedSolver : public DirectSolver {
public:
  StagedSolver(const CompressedRows &pattern, Precision precision,
               const std::vector<unsigned> &stage_of, unsigned n_stages)
      : layout(pattern.layout), stage_of(stage_of) {
    for (unsigned number = 0; number < n_stages; ++number) {
      MatrixStage &stage = stages.emplace_back(pattern, stage_of, number);
      if (stage.unknowns.layout->n_global == 0)
        stages.pop_back();
      else
        stage.solver = scaling_solver(stage.own, precision, false);
    }
  }

  /// A block that is as it was keeps its factors.
  bool factorize(CompressedRows &matrix, const Values &row_sizes, const Values &column_sizes,
                 const std::vector<unsigned> &extra_rows) override {
    for (MatrixStage &stage : stages) {
      std::vector<unsigned> own_extras;
      for (const unsigned row : extra_rows)
        if (stage_of[row] == stage.number)
          own_extras.push_back(stage.unknowns.places[row]);
      const bool has_changed =
          stage.copy_values(matrix, stage_of) || own_extras != stage.extra_rows;
      stage.extra_rows = std::move(own_extras);
      stage.has_factors = !ranks::any(has_changed) && stage.has_factors;
      if (!stage.has_factors)
        stage.has_factors =
            stage.solver->factorize(stage.own, stage.unknowns.taken_from(row_sizes),
                                    stage.unknowns.taken_from(column_sizes), stage.extra_rows);
      if (!stage.has_factors)
        return false;
    }
    return true;
  }

  Values solve(const Values &right_side, bool is_transposed) override {
    Values x(layout.size());
    if (is_transposed)
      solve_backward(right_side, x);
    else
      solve_forward(right_side, x);
    layout.update_ghosts(x);
    return x;
  }

  Work work() const override {
    Work sum;
    for (const MatrixStage &stage : stages) {
      sum.operations += stage.solver->work().operations;
      sum.entries += stage.solver->work().entries;
    }
    return sum;
  }

private:
  void solve_forward(const Values &right_side, Values &x) const {
    for (const MatrixStage &stage : stages) {
      const std::vector<int> &members = stage.unknowns.members;
      Values part = stage.earlier.times(x);
      for (std::size_t k = 0; k < part.size(); ++k)
        part[k] = right_side[members[k]] - part[k];
      part = stage.solver->solve(part, false);
      for (std::size_t k = 0; k < part.size(); ++k)
        x[members[k]] = part[k];
    }
  }

  void solve_backward(Values right_side, Values &x) const {
    for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
      const CompressedRows &earlier = stage->earlier;
      const Values part = stage->solver->solve(stage->unknowns.taken_from(right_side), true);
      Values effect(layout.n_shared());
      for (std::size_t row = 0; row < part.size(); ++row) {
        x[stage->unknowns.members[row]] = part[row];
        for (std::size_t k = earlier.starts[row]; k < earlier.starts[row + 1]; ++k)
          effect[earlier.columns[k]] += earlier.values[k] * part[row];
      }
      layout.combine(effect);
      for (std::size_t i = 0; i < effect.size(); ++i)
        right_side[i] -= effect[i];
    }
  }

  const Layout &layout;
  std::vector<unsigned> stage_of;
  std::list<MatrixStage> stages;
};

} // namespace

/// Through chains of dependence, a field reaches more fields than any of an earlier stage does.
std::unique_ptr<DirectSolver> staged_solver(const CompressedRows &pattern, Precision precision,
                                            const std::vector<unsigned> &stage_of,
                                            unsigned n_stages) {
  return std::make_unique<StagedSolver>(pattern, precision, stage_of, n_stages);
}

} // namespace convecta::factorization
