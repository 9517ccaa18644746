// A solution at the points of a rule on one cell, as plugins see it.
#pragma once

#include "discretization/discretization.h"
#include "plugins/site.h"

namespace convecta::internal {

/// The inputs of a point are the value and the gradient of each slot: input s (dim + 1) + part.
class CellValues {
public:
  CellValues(const Discretization &discretization, const Sites &sites)
      : discretization(discretization), sites(sites) {}

  void reinit(unsigned cell, const Rule &rule, const Values &x);

  /// Gives lane k the derivative with respect to input `first + k`, until the next call.
  void seed(std::size_t first);
  void unseed() { seed(n_inputs()); }

  /// Moves to a point of the rule.
  Point at(std::size_t q);

  Site &site() const { return *current_site; }
  const std::vector<MappedPoint> &points() const { return *mapped_points; }
  std::size_t n_inputs() const { return site().slots.size() * (discretization.mesh.dim + 1); }

private:
  template <unsigned dim> void load_fields(std::size_t q);

  const Discretization &discretization;
  const Sites &sites;
  const Cell *current_cell = nullptr;
  Site *current_site = nullptr;
  CellMap map;
  const std::vector<MappedPoint> *mapped_points = nullptr;
  std::vector<double> nodal;
  PaddedArray samples;
};

} // namespace convecta::internal
