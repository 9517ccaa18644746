// Which inputs of a point get a derivative of their own.
//
// Plugins are called once for each Real::n_lanes inputs, but their terms depend on few: on no
// gradient of the pressure, and between cells on no gradient at all. So the inputs that have had no
// effect so far share one lane, each with an arbitrary weight. As long as that lane stays zero, so
// do all their derivatives. If it does not, the integral is taken again with a lane for each.
#pragma once

#include <convecta/real.h>

#include <vector>

namespace convecta::internal {

class LiveInputs {
public:
  explicit LiveInputs(std::size_t n_inputs = 0);

  /// The lanes of all calls count as columns.
  std::size_t n_columns() const { return columns_in_use; }
  std::size_t column(std::size_t input) const { return columns[input]; }
  double weight(std::size_t input) const { return weights[input]; }

  /// The column of the idle inputs, if there are any, is the last.
  bool has_idle() const { return n_idle > 0; }

  /// Gives each input a column of its own, until the next narrow().
  void widen();

  /// Marks an input as live, from the next narrow() on.
  void mark(std::size_t input) { is_live[input] = 1; }

  /// Puts the idle inputs together, if that saves a call.
  void narrow();

private:
  std::vector<char> is_live;
  std::vector<std::size_t> columns;
  std::vector<double> weights;
  std::size_t columns_in_use = 0, n_idle = 0;
};

} // namespace convecta::internal
