// One filling of the rheometer, in a flow whose velocity gradient is the same everywhere. It starts
// at rest, and keeps its history from one call to the next.
#pragma once

#include "extrapolated_euler.h"
#include "fluid.h"

#include <complex>

namespace convecta {

class Sample {
public:
  enum class Control { rate, stress };

  /// The sizes that a test is going to have, roughly. The stress counts only where it is given.
  struct Scales {
    double rate, stress = 1, tolerance = 1e-8;
  };

  /// A field with no initial value starts as a long rest leaves it.
  Sample(const Fluid &fluid, Specimen &specimen, bool is_shear, const Scales &scales);
  Sample(const Sample &) = delete;
  Sample &operator=(const Sample &) = delete;

  /// `value` takes the time since this call. After a failure, all readings are NaN.
  void drive(Control control, const std::function<double(double)> &value, double duration);
  void hold(Control control, double value, double duration);

  /// These take a time that is too short to show.
  void jump_strain(double change, double rise_time);
  void jump_stress(double from, double to, double rise_time);

  /// Holds a rate until the stress has settled. It fails if that does not happen.
  void settle(double rate);

  /// Repeats a function that drives one cycle, until the stress repeats too.
  void reach_cycle(const std::function<void()> &cycle);

  /// The stress per strain in small oscillations about the present state.
  std::complex<double> modulus(double omega);

  /// The shortest and the longest relaxation time of a polymer; else 1.
  std::pair<double, double> time_scales();

  /// By the name of a column: strain, rate, stress, N1, N2, and the fields.
  std::map<std::string, double> reading() const;
  std::vector<std::string> field_names() const;

private:
  std::size_t n_states() const { return equations ? equations->size() : 0; }
  std::size_t strain_index() const { return n_states() + free_variables.size(); }
  std::size_t rate_index() const { return strain_index() + 1; }
  std::size_t stress_index() const { return strain_index() + 2; }

  void begin(std::vector<std::size_t> chosen);
  void evaluate(const ExtrapolatedEuler::Step &step, const Real *now, Real *results);
  std::vector<double> results_at_start();
  void drop_undefined_variables();
  void rest();
  bool take_developed_states(double rate);
  bool skip_cycles(const std::function<void()> &cycle, double count, DenseMatrix &slopes);
  bool has_same_stress(const std::vector<double> &other, double tolerance) const;
  void fail() { std::fill(y.begin(), y.end(), NAN); }

  const Fluid &fluid;
  Specimen &specimen;
  bool is_shear;
  Scales scales;
  std::optional<LocalEquations> equations;

  /// The polymer's states, the free variables, the strain, the rate; and then the stress, N1, N2.
  std::vector<double> y;
  std::vector<std::size_t> free_variables; ///< Their places among those of the specimen.
  std::optional<ExtrapolatedEuler> integrator;
  double time = 0, greatest_stress = 0;
  Control control = Control::rate;
  std::function<double(double)> given;

  States X;
  std::vector<Real> variables; ///< All of the specimen's. Those that are not free stay as they are.
  std::vector<double> previous;
};

} // namespace convecta
