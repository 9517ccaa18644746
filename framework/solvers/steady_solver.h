// The steady solution on one mesh, followed along the values of a continued constant.
#pragma once

#include "solvers/nonlinear_solver.h"

namespace convecta::internal {

/// Builds the Model for a value of the continued constant, if there is one.
using ModelFactory = std::function<std::unique_ptr<Model>(double)>;

struct Effort {
  unsigned nonlinear_iterations = 0, linear_iterations = 0;
};

/// The equations on one mesh, and a state.
struct Level {
  Level(const Mesh &mesh, std::unique_ptr<Model> model, Log &log);

  std::unique_ptr<Discretization> discretization;
  std::unique_ptr<System> system;
  Values x;
};

/// A solution on the next coarser mesh.
struct Guess {
  std::vector<Inheritance> cells;
  double value;
  bool is_linear;
};

/// All members are collective.
class SteadySolver {
public:
  /// Throws for whatever input makes the equations on this mesh unfit to solve.
  SteadySolver(const Mesh &mesh, const ModelFactory &factory, const SolverSettings &settings,
               Log &log);

  void start_from(const Guess &guess);

  /// Solves at a value of the constant, and returns why it could not. Then level.x solves the
  /// equations at value(), if has_solution(). A rough solution is good enough for a guess.
  std::string reach(double target, bool roughly);

  double value() const { return solved_value.value(); }
  bool has_solution() const { return solved_value.has_value(); }

  Level level;
  Effort effort;
  bool is_linear = true; ///< As far as the solves so far have shown.

private:
  /// On success `start` becomes the solution.
  Outcome try_value(double value, Values start, bool roughly, bool can_step_back);
  std::string walk(double target, bool roughly);
  void set_value(double value);

  ModelFactory factory;
  const SolverSettings &settings;
  Log &log;
  LinearSolver linear;
  double equations_value;
  std::optional<double> guessed_value, solved_value;
};

} // namespace convecta::internal
