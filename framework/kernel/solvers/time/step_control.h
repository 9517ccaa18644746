// Which time steps are accepted, and how long the next one is to be.
#pragma once

#include "solvers/discrete_problem.h"
#include "solvers/time/time_history.h"
#include "solvers/time/time_settings.h"

namespace convecta::internal {

/// All members are collective.
class StepControl {
public:
  /// What a step has shown. Errors are relative to the ranges.
  struct Evidence {
    std::vector<double> ranges;
    std::string failure = {};
    double error = 0;
    double algebraic_error = 0; ///< The same for the fields that have no rate.
    double surprise = 0;        ///< The distance of the result from the extrapolated state.
    double limited = 0;         ///< How far keeping the bounds has moved the state.
  };

  enum class Fields { with_rates, algebraic, all };

  StepControl(const DiscreteProblem &discrete, const TimeSettings &settings, FieldSet algebraic);

  /// Widens ranges to those of a state.
  void widen(std::vector<double> &widths, const Values &x) const;

  /// Over those of the fields that evolve. What is round-off beside their `scales` does not count.
  double relative_size(const Values &change, const std::vector<double> &widths,
                       const std::vector<double> &scales, Fields which) const;

  /// Sets wanted_step. Returns why this step is rolled back, if it is.
  std::string judge(const Evidence &step, const TimeHistory &history, double length);

  /// Whether the next step has a jump of the solution in it, which no load has announced. The
  /// scheme must start anew before it and after it.
  bool is_at_jump() const { return suspect && suspect->is_jump; }

  /// A change of the mesh, or keeping the bounds, moves the solution by up to this share of its
  /// range. While the error estimate looks back across the change, it cannot tell that from an
  /// error of the step.
  void allow_for_disturbance(double disturbance, unsigned order);

  void save(Archive &archive) const;
  void restore(const Archive &archive);

  bool has_fields_with_rates() const;
  /// Keeps only those that are still algebraic. Returns whether that has changed any.
  bool narrow_algebraic_fields(const FieldSet &still);

  /// Whether a step of about this length has lately failed to converge.
  bool has_failed_near(double length) const { return ceiling < HUGE_VAL && length > ceiling / 8; }

  /// The field of a body without inertia that collapses in this step, if there is one.
  std::optional<unsigned> collapsing_field(const Evidence &step, const TimeHistory &history,
                                           double length) const;

  FieldSet algebraic;
  double wanted_step;

  /// The widest of each field so far, in space or from its size at the start.
  std::vector<double> ranges;

private:
  /// A step that was rolled back for its error, while the time is still within it.
  struct Suspect {
    double end, length, surprise;
    bool is_jump = false;
  };

  bool closes_in_on_jump(const Evidence &step, double length);
  std::string roll_back(const Evidence &step, std::string why);

  const DiscreteProblem &discrete;
  const TimeSettings &settings;
  bool heeds_algebraic_fields;
  std::vector<double> first_sizes;
  std::vector<double> allowances; ///< For the next steps, in turn.
  std::optional<Suspect> suspect;
  double ceiling = HUGE_VAL; ///< For the steps after one that did not converge.
};

} // namespace convecta::internal
