// Integrates implicit equations by backward Euler, whose results for 1, 2, 3, ... substeps are
// extrapolated to a step of zero (Hairer and Wanner, Solving Ordinary Differential Equations II).
//
// A library's multistep method would need a consistent start after each jump, fails for the index 2
// of a given stress without a solvent, and could not serve plugins that read the previous state.
#pragma once

#include "../small_matrices.h"

#include <convecta/real.h>

#include <functional>
#include <optional>

namespace convecta {

class ExtrapolatedEuler {
public:
  struct Step {
    double end, length;
    const double *before;
  };

  /// Fills in an imbalance for each unknown, and after those the outputs.
  using Equations = std::function<void(const Step &, const Real *now, Real *results)>;

  /// An unknown's error is measured by the largest of its group, and need not fall below the floor.
  /// One with an infinite floor only answers to the others. It has converged once its imbalance is
  /// small beside 1.
  struct Unknown {
    unsigned group;
    double floor;
  };

  ExtrapolatedEuler(Equations equations, std::vector<Unknown> unknowns, std::size_t n_outputs,
                    double tolerance);

  /// Takes the unknowns and the outputs after them from t = 0 to the end. False if it cannot.
  bool advance(std::vector<double> &y, double end);

  /// The derivatives of all results, the outputs too.
  DenseMatrix jacobian(const Step &step, const std::vector<double> &y);

  std::vector<double> results(const Step &step, const std::vector<double> &y);

  /// The change of each unknown that counts as an error, between two states.
  std::vector<double> allowances(const std::vector<double> &a, const std::vector<double> &b) const;

  double next_step = HUGE_VAL;
  std::size_t steps_left = 0;

private:
  struct Attempt {
    bool is_accepted;
    double growth; ///< The factor on the step that its error calls for.
  };

  Attempt try_step(std::vector<double> &y, double start, double length);
  double error_at_start(const std::vector<double> &y, std::vector<double> slopes,
                        const Step &substep, const std::vector<double> &weights);
  bool solve(const Step &step, std::vector<double> &y);
  std::vector<double> correction(std::vector<double> imbalances) const;

  Equations equations;
  std::vector<Unknown> unknowns;
  double tolerance;
  std::vector<double> peaks; ///< By group.
  unsigned n_bad_starts = 0; ///< In a row.
  std::optional<DenseFactors> factors;
  std::vector<Real> now, found;
};

} // namespace convecta
